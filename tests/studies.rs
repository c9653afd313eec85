//! Studies: the ones that ship, and the arithmetic and errors of a user's own.

use serde_json::{Value, json};
use voltree::unstable::{Study, built_in_study, studies};
use voltree::{Command, File, Input, Job};

fn run(study: &Study, files: &[File]) -> Value {
    serde_json::from_str(&study.run(files, &mut ()).unwrap().export("json").unwrap()).unwrap()
}

/// One sink on no wire, so that the network's power is C V² f: 10 µW for each V² at 1 GHz.
fn square_law(claims: Value) -> Value {
    json!({
        "format": "voltree-study", "version": 1, "name": "square", "title": "Square", "command": "clock",
        "cases": [{"name": "load", "stand_in": true, "input": {"name": "load.csv", "text": "x,y,cap\n0,0,10\n"}}],
        "sweep": {"key": "clock_vdd", "values": [0.8, 1]},
        "runs": [
            {"name": "1 GHz", "algo": "cell-bench"},
            {"name": "2 GHz", "algo": "cell-bench", "set": {"frequency_mhz": 2000}}
        ],
        "plot": {"y": "network_power_uw"},
        "claims": claims
    })
}

fn parse(study: &Value) -> Result<Study, voltree::Error> {
    Study::parse(&serde_json::to_string_pretty(study).unwrap())
}

fn claim(more: Value) -> Value {
    let mut claim = json!({"text": "Power", "figure": "network_power_uw", "run": "1 GHz"});
    claim.as_object_mut().unwrap().extend(more.as_object().unwrap().clone());
    claim
}

#[test]
fn every_file_in_the_folder_ships() {
    let folder = std::fs::read_dir(concat!(env!("CARGO_MANIFEST_DIR"), "/studies")).unwrap();
    let mut files: Vec<_> =
        folder.map(|entry| entry.unwrap().file_name().into_string().unwrap()).collect();
    let mut listed: Vec<_> =
        studies().unwrap().iter().map(|study| format!("{}.json", study.name)).collect();
    files.sort();
    listed.sort();
    assert_eq!(files, listed);
}

#[test]
fn every_claim_holds_or_names_its_cause() {
    let mut unexplained = Vec::new();
    for info in studies().unwrap() {
        let result = run(&built_in_study(&info.name).unwrap(), &[]);
        for point in result["points"].as_array().unwrap() {
            assert!(point["error"].is_null(), "{}: {point}", info.name);
        }
        for claim in result["claims"].as_array().unwrap() {
            let has_cause =
                claim["cause"]["shown_by"].as_array().is_some_and(|ids| !ids.is_empty());
            if !(claim["verdict"] == "holds" || claim["verdict"] == "experiment" || has_cause) {
                unexplained
                    .push(format!("{}: {} is {}", info.name, claim["text"], claim["ours_text"]));
            }
        }
    }
    assert!(unexplained.is_empty(), "{unexplained:#?}");
}

#[test]
fn claims_compare_as_they_say() {
    let cases = [
        (json!({"paper": 8.2}), 8.2, "holds"),
        (json!({"summary": "max", "paper": 7.9}), 10.0, "differs"),
        (json!({"summary": "min", "paper": 6.3, "at_most": true}), 6.4, "differs"),
        (json!({"at": [0.8], "against_at": 1, "paper": -29}), -36.0, "holds"),
        (json!({"at": [0.8], "against_at": 1, "paper": -28}), -36.0, "differs"),
        (json!({"at": [0.8], "against_at": 1, "compare": "slope"}), 18.0, "experiment"),
        (json!({"against": ["2 GHz"], "compare": "ratio"}), 0.5, "experiment"),
    ];
    let study = square_law(cases.iter().map(|case| claim(case.0.clone())).collect());
    let result = run(&parse(&study).unwrap(), &[]);
    for ((asked, figure, verdict), found) in cases.iter().zip(result["claims"].as_array().unwrap())
    {
        assert!((found["ours"].as_f64().unwrap() - figure).abs() < 1e-6, "{asked}: {found}");
        assert_eq!(found["verdict"], *verdict, "{asked}");
    }
}

#[test]
fn a_users_file_takes_the_place_of_the_case_that_it_is_named_after() {
    let study = parse(&square_law(json!([claim(json!({"at": [1]}))]))).unwrap();
    let file = |name| File::decode(name, b"x,y,cap\n0,0,30\n").unwrap();
    let result = run(&study, &[file("LOAD.txt")]);
    assert_eq!(
        (&result["claims"][0]["ours_text"], &result["own_inputs"]),
        (&json!("30.0"), &json!(["load"]))
    );
    let error = study.run(&[file("other.csv")], &mut ()).unwrap_err().to_string();
    assert!(error.contains("other.csv") && error.contains("load"), "{error}");
}

#[test]
fn a_wrong_name_is_refused() {
    let error =
        parse(&square_law(json!([claim(json!({"against": ["3 GHz"]}))]))).unwrap_err().to_string();
    assert!(error.contains("3 GHz") && error.contains("line"), "{error}");
    let study = parse(&square_law(json!([claim(json!({"figure": "powr"}))]))).unwrap();
    assert!(study.run(&[], &mut ()).unwrap_err().to_string().contains("network_power_uw"));
}

#[test]
fn a_job_without_a_technology_keeps_the_one_that_it_had() {
    for algo in ["dual-vdd", "reduced-swing"] {
        let job = Job::new(Command::Clock, Input::example("teaching")).algo(algo);
        let power = |tech: Option<&str>| {
            let mut job = job.clone();
            job.tech = tech.map(|name| voltree::Tech::Preset(name.into()));
            voltree::run(&job).unwrap().metric("power_uw")
        };
        assert_eq!(power(None), power(Some("250nm")));
        assert_ne!(power(None), power(Some("pangjun")));
    }
}
