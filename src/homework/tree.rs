//! A student's tree file: what it may not decide, and what makes two trees the same.

use serde_json::Value;

use crate::base::{File, Result, json};
use crate::read::kind::FileKind;

pub(super) fn is_tree(file: &File) -> bool {
    json::recognises(&file.text) && FileKind::of(&file.text) == FileKind::Tree
}

/// The tree without what would change the design: a buffer may not call itself a clock gate, nor
/// choose its own supply unless `supply_is_free`.
pub(super) fn allowed(file: &File, supply_is_free: bool) -> Result<File> {
    let mut tree: Value = json::read(&file.text, "tree", "Correct its JSON.")?;
    let buffers = tree.get_mut("buffers").and_then(Value::as_array_mut).into_iter().flatten();
    let mut changed = false;
    for buffer in buffers.filter_map(Value::as_object_mut) {
        changed |= buffer.remove("gate").is_some();
        changed |= !supply_is_free && buffer.remove("supply_v").is_some();
    }
    // Where nothing changes, an error keeps its line in the student's own file.
    let text = if changed { tree.to_string() } else { file.text.clone() };
    Ok(File { name: file.name.clone(), text })
}

/// Each wire and buffer by its place, so that a copy is known however it is numbered or laid out.
pub(super) fn shape(file: &File) -> Vec<String> {
    let tree: Value = json::read(&file.text, "tree", "").unwrap_or_default();
    let describe = |link: &Value| {
        let mut ends = ["from", "to"].map(|end| {
            let node = &tree["nodes"][link[end].as_u64().unwrap_or_default() as usize];
            ["x_um", "y_um"].map(|axis| node[axis].as_f64().unwrap_or_default())
        });
        let span_um = (ends[0][0] - ends[1][0]).abs() + (ends[0][1] - ends[1][1]).abs();
        let length_um = link["length_um"].as_f64().unwrap_or(span_um);
        ends.sort_by(|a, b| a[0].total_cmp(&b[0]).then(a[1].total_cmp(&b[1])));
        format!("{ends:.2?} {length_um:.2} {}", link["cell"])
    };
    let links = ["wires", "buffers"].into_iter().filter_map(|list| tree[list].as_array()).flatten();
    let mut shape: Vec<String> = links.map(describe).collect();
    shape.sort_unstable();
    shape
}
