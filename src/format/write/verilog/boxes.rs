//! Instances of black boxes, and the empty modules that declare them.

use std::io::{self, Write};

use indexmap::{IndexMap, IndexSet};
use rustc_hash::FxHashMap;

use super::buses;
use super::identifier::identifier;
use super::layout::Nets;
use crate::circuit::black_box::{string_literal, string_literal_length};
use crate::circuit::interface::{Pin, Port};
use crate::format::write::boxes::{Boxes, Instance};
use crate::format::write::names::{Pool, Rules};

pub(super) struct Modules<'b> {
    /// By their written names.
    modules: IndexMap<&'b str, Module>,
    /// One statement for each box.
    pub instances: Vec<String>,
    /// Nets for the unconnected bits of a connected bus.
    pub open_nets: Vec<String>,
}

struct Module {
    ports: Vec<Port>,
    parameters: IndexSet<String>,
}

impl<'b> Modules<'b> {
    pub fn of(boxes: &'b Boxes<'_>, nets: &Nets, pool: &mut Pool) -> Modules<'b> {
        let rules = pool.rules;
        let modules = boxes.declared_models().map(|model| {
            let mut pins = Pool::new(rules, []);
            for pin in model.inputs.iter().chain(&model.outputs) {
                pins.claim(pin);
            }
            let ports = buses::ports(&model.source.interface, model.pin_names(), &mut pins);
            let parameters = IndexSet::new();
            (model.name.as_str(), Module { ports, parameters })
        });
        let mut modules = Modules {
            modules: modules.collect(),
            instances: Vec::new(),
            open_nets: Vec::new(),
        };
        for (number, instance) in (1..).zip(&boxes.instances) {
            let bound = instance
                .nets
                .iter()
                .map(|(pin, net)| (*pin, nets.text(net)));
            let bound: FxHashMap<Pin, String> = bound.collect();
            let statement = if instance.source.model.is_tristate() {
                let [a, e, y] = [Pin::Input(0), Pin::Input(1), Pin::Output(0)].map(|p| &bound[&p]);
                format!("assign {y} = {e} ? {a} : 1'bz;")
            } else {
                let module = &boxes.model_of(instance).name;
                let name = identifier(&pool.claim(&instance.source.name(number)));
                let parameters = modules.parameters(module, instance, rules);
                let connections = modules.connections(module, &bound, pool);
                format!("{} {parameters}{name} ({connections});", identifier(module))
            };
            modules.instances.push(statement);
        }
        modules
    }

    fn parameters(&mut self, module: &str, instance: &Instance<'_>, rules: Rules) -> String {
        let given = instance.source.parameters().iter();
        let given = given.map(|(key, value)| (identifier(&rules.legal(key)), constant(value)));
        let given: IndexMap<String, String> = given.collect();
        if given.is_empty() {
            return String::new();
        }
        self.modules[module]
            .parameters
            .extend(given.keys().cloned());
        let list: Vec<_> = given.iter().map(|(k, v)| format!(".{k}({v})")).collect();
        format!("#({}) ", list.join(", "))
    }

    fn connections(
        &mut self,
        module: &str,
        bound: &FxHashMap<Pin, String>,
        pool: &mut Pool,
    ) -> String {
        let connection = |port: &Port| {
            // A parameter may make this instance's port narrower than another's.
            let bits = port.bits.iter().rev().map(|pin| bound.get(pin).cloned());
            let bits = bits.skip_while(Option::is_none).map(|net| {
                net.unwrap_or_else(|| {
                    let open = pool.claim("open");
                    self.open_nets.push(open.clone());
                    open
                })
            });
            let (name, bits) = (identifier(&port.name), bits.collect::<Vec<_>>().join(", "));
            match port.range.is_some() && !bits.is_empty() {
                true => format!(".{name}({{{bits}}})"),
                false => format!(".{name}({bits})"),
            }
        };
        let connections: Vec<String> = self.modules[module].ports.iter().map(connection).collect();
        connections.join(", ")
    }

    pub fn write_declarations(&self, out: &mut impl Write) -> io::Result<()> {
        for (name, module) in &self.modules {
            writeln!(
                out,
                "\n// A black box: put its definition in the place of this module."
            )?;
            buses::write_header(name, &module.ports, "", out)?;
            for parameter in &module.parameters {
                writeln!(out, "  parameter {parameter} = 0;")?;
            }
            writeln!(out, "endmodule")?;
        }
        Ok(())
    }
}

/// A value of extended BLIF as a Verilog constant.
pub(super) fn constant(value: &str) -> String {
    let consists_of = |symbols: &str| value.chars().all(|c| symbols.contains(c));
    let unsigned = value.strip_prefix('-').unwrap_or(value);
    let is_digit = |c: char| c.is_ascii_digit();
    match u32::from_str_radix(value, 2) {
        // Plain integers are spelled as 32 bits, and are signed.
        Ok(integer) if value.len() == 32 && consists_of("01") => (integer as i32).to_string(),
        _ if consists_of("01xz") => format!("{}'b{value}", value.len()),
        _ if unsigned.split('.').all(|part| part.starts_with(is_digit))
            && value.parse::<f64>().is_ok() =>
        {
            value.to_owned()
        }
        _ if string_literal_length(value) == Some(value.len()) => value.to_owned(),
        _ => string_literal(value),
    }
}
