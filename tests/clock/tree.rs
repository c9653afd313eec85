//! A clock result, and the checks that every one must pass.

use std::collections::{BTreeSet, VecDeque};

use serde_json::Value;
use voltree::{Command, Error, Input, Job};

pub fn file(text: &str) -> Input {
    Input::file("sinks.csv", text.as_bytes()).unwrap()
}

pub fn example(name: &str, size: u32) -> Input {
    Input::Example { example: name.to_owned(), size: Some(size), seed: None }
}

/// `words` is the method, then `key=value` settings.
pub fn job(input: &Input, words: &str) -> Job {
    let mut words = words.split_whitespace();
    let mut job = Job::new(Command::Clock, input.clone()).algo(words.next().unwrap());
    for (key, value) in words.map(|word| word.split_once('=').unwrap()) {
        match key {
            "tech" => job.tech = Some(voltree::Tech::Preset(value.to_owned())),
            _ => job = job.set(key, value),
        }
    }
    job
}

/// Every method that builds a network, with settings that keep searches short.
pub fn builders() -> Vec<String> {
    let methods = voltree::unstable::catalog().methods.into_iter();
    let methods = methods.filter(|method| {
        method.command == Command::Clock && !["existing", "by-hand"].contains(&method.name)
    });
    methods.map(|method| format!("{} effort=0.02 solutions=3", method.name)).collect()
}

pub struct Tree(pub Value);

pub fn number(value: &Value) -> f64 {
    value.as_f64().unwrap_or_else(|| panic!("{value} is no number"))
}

pub fn index(value: &Value) -> usize {
    number(value) as usize
}

pub fn place(node: &Value) -> (f64, f64) {
    (number(&node["x_um"]), number(&node["y_um"]))
}

impl Tree {
    pub fn try_new(input: &Input, words: &str) -> Result<Self, Error> {
        let tree =
            Self(serde_json::from_str(&voltree::run(&job(input, words))?.export("json")?).unwrap());
        tree.check(words);
        Ok(tree)
    }

    pub fn new(input: &Input, words: &str) -> Self {
        Self::try_new(input, words).unwrap_or_else(|error| panic!("{words}: {error}"))
    }

    /// As [`Self::new`], for a run that must meet its limits.
    pub fn met(input: &Input, words: &str) -> Self {
        let tree = Self::new(input, words);
        assert_eq!(tree.missed(), [""; 0], "{words}: {}", tree.0["limits"]);
        tree
    }

    pub fn metric(&self, name: &str) -> f64 {
        number(&self.0["metrics"][name])
    }

    pub fn all(&self, part: &str) -> &[Value] {
        self.0["network"][part].as_array().unwrap()
    }

    pub fn node(&self, id: &Value) -> &Value {
        &self.all("nodes")[index(id)]
    }

    pub fn sinks(&self) -> Vec<(usize, &Value)> {
        self.all("nodes").iter().enumerate().filter(|(_, node)| node["sink"].is_string()).collect()
    }

    pub fn sink(&self, name: &str) -> (usize, &Value) {
        self.sinks().into_iter().find(|(_, node)| node["sink"] == name).unwrap()
    }

    pub fn missed(&self) -> Vec<&str> {
        let limits = self.0["limits"].as_array().unwrap().iter();
        limits
            .filter(|limit| limit["met"] == false)
            .map(|limit| limit["name"].as_str().unwrap())
            .collect()
    }

    pub fn distinct(&self, key: &str) -> BTreeSet<String> {
        self.all("buffers").iter().map(|buffer| buffer[key].to_string().replace('"', "")).collect()
    }

    pub fn span_um(&self, wire: &Value) -> f64 {
        let (a, b) = (place(self.node(&wire["from"])), place(self.node(&wire["to"])));
        (a.0 - b.0).abs() + (a.1 - b.1).abs()
    }

    pub fn snake_um(&self) -> f64 {
        self.all("wires").iter().map(|wire| number(&wire["length_um"]) - self.span_um(wire)).sum()
    }

    /// By node, the cells on a path from the source; `None` where there is no path.
    pub fn cells_above(&self) -> Vec<Option<Vec<&Value>>> {
        let mut links = vec![Vec::new(); self.all("nodes").len()];
        for wire in self.all("wires") {
            links[index(&wire["from"])].push((index(&wire["to"]), None));
            links[index(&wire["to"])].push((index(&wire["from"]), None));
        }
        for buffer in self.all("buffers") {
            links[index(&buffer["from"])].push((index(&buffer["to"]), Some(buffer)));
        }
        let mut above = vec![None; links.len()];
        let mut queue = VecDeque::from([(index(&self.0["network"]["source"]), Vec::new())]);
        while let Some((node, cells)) = queue.pop_front() {
            if above[node].is_none() {
                queue.extend(
                    links[node]
                        .iter()
                        .map(|&(next, cell)| (next, cells.iter().copied().chain(cell).collect())),
                );
                above[node] = Some(cells);
            }
        }
        above
    }

    /// The different numbers of cells that sinks have above them.
    pub fn depths(&self) -> BTreeSet<usize> {
        let above = self.cells_above();
        self.sinks().iter().map(|&(node, _)| above[node].as_ref().unwrap().len()).collect()
    }

    pub fn loops(&self) -> usize {
        let banks: BTreeSet<_> =
            self.all("buffers").iter().map(|b| (index(&b["from"]), index(&b["to"]))).collect();
        self.all("wires").len() + banks.len() + 1 - self.all("nodes").len()
    }

    pub fn buffers_on_blockages(&self) -> usize {
        let blocked = |buffer: &&Value| {
            let (x, y) = place(self.node(&buffer["from"]));
            self.0["design"]["blockages"].as_array().unwrap().iter().any(|block| {
                let (min, max) = (place(&block["min"]), place(&block["max"]));
                (min.0..=max.0).contains(&x) && (min.1..=max.1).contains(&y)
            })
        };
        self.all("buffers").iter().filter(blocked).count()
    }

    /// Each sink once and reached, no wire too short, and the verdicts true to the nodes' own figures.
    fn check(&self, what: &str) {
        let names: BTreeSet<_> =
            self.sinks().iter().map(|(_, node)| node["sink"].as_str()).collect();
        assert_eq!([names.len(), self.sinks().len()], [self.metric("sinks") as usize; 2], "{what}");
        assert!(self.cells_above().iter().all(Option::is_some), "{what}: a node is not reached");
        for wire in self.all("wires") {
            assert!(
                number(&wire["length_um"]) >= self.span_um(wire) * (1.0 - 1e-12),
                "{what}: {wire}"
            );
        }
        for buffer in self.all("buffers") {
            assert_eq!(self.span_um(buffer), 0.0, "{what}: {buffer}");
        }
        let sinks = self.0["design"]["sinks"].as_array().unwrap().iter();
        let figures = sinks.map(|sink| (self.node(&sink["node"]), number(&sink["delay_ps"])));
        let (arrivals, slews): (Vec<f64>, Vec<f64>) = figures
            .map(|(node, own_ps)| (number(&node["arrival_ps"]) + own_ps, number(&node["slew_ps"])))
            .unzip();
        let max = |values: &[f64]| values.iter().copied().fold(f64::MIN, f64::max);
        let skew_ps = max(&arrivals) - arrivals.iter().copied().fold(f64::MAX, f64::min);
        for limit in
            self.0["limits"].as_array().unwrap().iter().filter(|limit| limit["met"] == true)
        {
            let measured = [("skew", skew_ps), ("slew", max(&slews))]
                .into_iter()
                .find(|measured| limit["name"] == measured.0);
            assert!(
                measured.is_none_or(|measured| measured.1 <= number(&limit["limit"]) + 1e-3),
                "{what}: {limit} but {measured:?}"
            );
        }
        assert_eq!(self.0["limits_met"], self.missed().is_empty(), "{what}");
    }
}
