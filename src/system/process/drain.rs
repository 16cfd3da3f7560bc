//! Collecting what a program prints.

use std::io::{self, Read};
use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::{Arc, Mutex, mpsc};
use std::thread;
use std::time::Duration;

/// The most that a program may print on either stream.
pub const OUTPUT_LIMIT: usize = 64 << 20;
/// How long to wait for a pipe that a process beyond the guard's reach still holds open.
const PIPE_GRACE: Duration = Duration::from_millis(500);

/// A thread that keeps a pipe empty, so that the program never blocks on it.
pub struct Drain {
    bytes: Arc<Mutex<Vec<u8>>>,
    /// Disconnects when the thread ends.
    ended: mpsc::Receiver<()>,
}

impl Drain {
    pub fn start(
        mut pipe: impl Read + Send + 'static,
        flooded: &Arc<AtomicBool>,
    ) -> io::Result<Drain> {
        let (alive, ended) = mpsc::channel();
        let bytes = Arc::new(Mutex::new(Vec::new()));
        let (collected, flooded) = (Arc::clone(&bytes), Arc::clone(flooded));
        thread::Builder::new().spawn(move || {
            let _alive = alive;
            let mut chunk = [0; 1 << 16];
            loop {
                let length = match pipe.read(&mut chunk) {
                    Err(error) if error.kind() == io::ErrorKind::Interrupted => continue,
                    Ok(0) | Err(_) => return,
                    Ok(length) => length,
                };
                let mut bytes = collected.lock().expect("no holder panics");
                if bytes.len() + length > OUTPUT_LIMIT {
                    return flooded.store(true, Ordering::Relaxed);
                }
                bytes.extend_from_slice(&chunk[..length]);
            }
        })?;
        Ok(Drain { bytes, ended })
    }

    pub fn finish(self) -> Vec<u8> {
        let _ = self.ended.recv_timeout(PIPE_GRACE);
        std::mem::take(&mut self.bytes.lock().expect("no holder panics"))
    }
}
