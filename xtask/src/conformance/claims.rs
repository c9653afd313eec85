//! Runs the studies on generated inputs and on the papers' own, and writes docs/claims.md.

use std::fmt::Write;
use std::path::Path;
use std::process::Command;

use anyhow::{Context, Result, ensure};
use serde_json::Value;

use super::Suite;

const OPENING: &str = "# The papers' claims, put to the test

`cargo xtask reproduce DIR` writes this page from the [studies](studies.md). Each also runs under Papers in the
page, and with `voltree study NAME`. A figure *holds* if it is within a quarter of the paper's. Where it differs, the
cause follows, with the experiments behind it. Nothing was fitted to a paper's results.

A figure is the mean over the study's designs unless its row says otherwise. The real inputs are r1 to r5 (R.-S. Tsay)
and the ISCAS85 and ISCAS89 netlists (F. Brglez, H. Fujiwara, D. Bryan, K. Kozminski).
";

fn list(value: &Value) -> &[Value] {
    value.as_array().map_or(&[], Vec::as_slice)
}

fn text(value: &Value) -> &str {
    value.as_str().unwrap_or_default()
}

fn names(suite: &Suite) -> Result<Vec<String>> {
    let output = Command::new(&suite.voltree).args(["list", "--json"]).output()?;
    let catalog: Value = serde_json::from_slice(&output.stdout)?;
    Ok(list(&catalog["studies"]).iter().map(|study| text(&study["name"]).to_owned()).collect())
}

/// The study on generated inputs, and then on the real ones if it takes any.
fn results(suite: &Suite, name: &str) -> Result<Vec<Value>> {
    let generated = suite.voltree(&["study", name])?;
    let real_file = |case: &Value| {
        let case = text(case);
        let places = [
            format!("iscas89/{case}.bench"),
            format!("iscas85/{case}.bench"),
            format!("tsay/{case}"),
        ];
        let found =
            places.iter().map(|place| suite.data(place)).find(|path| Path::new(path).exists());
        found.with_context(|| format!("the public data has no {case}"))
    };
    let files: Vec<String> =
        list(&generated["stand_ins"]).iter().map(real_file).collect::<Result<_>>()?;
    let mut arguments = vec!["study", name];
    arguments.extend(files.iter().flat_map(|file| ["--with", file]));
    let real = (!files.is_empty()).then(|| suite.voltree(&arguments)).transpose()?;
    let results: Vec<Value> = std::iter::once(generated).chain(real).collect();
    for claim in results.iter().flat_map(|result| list(&result["claims"])) {
        ensure!(claim["verdict"] != "no-figure", "{name} has no figure for {}", claim["text"]);
        let is_explained = claim["verdict"] != "differs" || claim["cause"].is_object();
        ensure!(
            is_explained,
            "{name} names no cause for {}, which is {}",
            claim["text"],
            claim["ours_text"]
        );
    }
    Ok(results)
}

pub fn run(suite: &mut Suite) {
    suite.check("pangjun on r1 to r5", |suite| {
        let real = results(suite, "pangjun-power")?.pop().unwrap_or_default();
        let least_saving = |claim: usize| {
            let changes = list(&real["claims"][claim]["each"]).iter().filter_map(Value::as_f64);
            changes.map(|change| -change).reduce(f64::min).unwrap_or(0.0)
        };
        let (dual, reduced) = (least_saving(0), least_saving(1));
        let figures =
            format!("dual supply saves at least {dual:.1} %, and reduced swing {reduced:.1} %");
        ensure!(dual >= 40.0 && reduced >= 30.0, figures);
        Ok(figures)
    });
}

fn section(page: &mut String, results: &[Value]) -> Result<()> {
    let study = &results[0];
    let [name, title, source, about] =
        ["name", "title", "source", "text"].map(|key| text(&study[key]));
    writeln!(page, "\n## {title}\n\n`{name}`: {source}.\n\n{about}\n")?;
    let columns = if results.len() > 1 { " Generated inputs | Real inputs |" } else { " Ours |" };
    writeln!(page, "| Figure | Paper |{columns}\n|---|---|{}", "---|".repeat(results.len()))?;
    let mut remarks: Vec<String> = Vec::new();
    for (index, claim) in list(&study["claims"]).iter().enumerate() {
        let paper = match text(&claim["paper_text"]) {
            "" => "*Experiment*".to_owned(),
            figure => format!("{figure} ({})", text(&claim["place"])),
        };
        write!(page, "| {} | {paper} |", text(&claim["text"]))?;
        for ours in results.iter().map(|result| &result["claims"][index]) {
            write!(page, " {}", text(&ours["ours_text"]))?;
            if ours["verdict"] == "holds" {
                page.push_str(", holds");
            }
            if let Some(cause) = ours["cause"]["text"].as_str() {
                if !remarks.iter().any(|known| known == cause) {
                    remarks.push(cause.to_owned());
                }
                let number = remarks.iter().take_while(|known| *known != cause).count() + 1;
                write!(page, ", **differs** (cause {number})")?;
            }
            let missed: Vec<&str> = list(&ours["missed"]).iter().map(text).collect();
            if !missed.is_empty() {
                write!(page, ". Limits missed: {}", missed.join("; "))?;
            }
            page.push_str(" |");
        }
        page.push('\n');
    }
    for (number, cause) in (1..).zip(remarks) {
        writeln!(page, "\n**Cause {number}.** {cause}")?;
    }
    let assumptions: Vec<&str> = list(&study["assumptions"]).iter().map(text).collect();
    Ok(writeln!(page, "\n**Assumed.** {}", assumptions.join(" "))?)
}

impl Suite {
    pub fn reproduce(self) -> Result<()> {
        std::fs::create_dir_all(&self.scratch)?;
        let mut page = OPENING.to_owned();
        for name in names(&self)? {
            section(&mut page, &results(&self, &name)?)?;
        }
        Ok(std::fs::write(concat!(env!("CARGO_MANIFEST_DIR"), "/../docs/claims.md"), page)?)
    }
}
