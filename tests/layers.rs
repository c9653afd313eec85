//! Imports run one way: each layer uses only those before it, and no files import each other.

use std::collections::{BTreeMap, BTreeSet};
use std::fs;
use std::path::Path;

use syn::visit::{self, Visit};
use syn::{Attribute, ItemMod, ItemUse, UseTree, Visibility};

const LAYERS: [&str; 16] = [
    "base", "geometry", "params", "tech", "model", "read", "analysis", "clock", "logic",
    "schedule", "flow", "write", "api", "study", "homework", "wasm",
];

/// The names on the way from the crate's root, such as `["clock", "slects"]`.
type ModulePath = Vec<String>;

#[derive(Default)]
struct Source {
    /// Every path that the file names, as it is written.
    paths: Vec<ModulePath>,
    /// What it passes on with `pub use`, by name.
    exports: BTreeMap<String, ModulePath>,
}

fn is_for_tests(attributes: &[Attribute]) -> bool {
    attributes
        .iter()
        .filter_map(|attribute| attribute.meta.require_list().ok())
        .any(|list| list.path.is_ident("cfg") && list.tokens.to_string() == "test")
}

impl Source {
    fn add_use(&mut self, tree: &UseTree, mut path: ModulePath, exported: bool) {
        let (name, alias) = match tree {
            UseTree::Path(step) => {
                path.push(step.ident.to_string());
                return self.add_use(&step.tree, path, exported);
            }
            UseTree::Group(group) => {
                return group
                    .items
                    .iter()
                    .for_each(|item| self.add_use(item, path.clone(), exported));
            }
            UseTree::Glob(_) => return self.paths.push(path),
            UseTree::Name(last) => (&last.ident, &last.ident),
            UseTree::Rename(last) => (&last.ident, &last.rename),
        };
        path.push(name.to_string());
        if exported {
            self.exports.insert(alias.to_string(), path);
        } else {
            self.paths.push(path);
        }
    }
}

impl Visit<'_> for Source {
    fn visit_item_use(&mut self, item: &ItemUse) {
        self.add_use(&item.tree, Vec::new(), !matches!(item.vis, Visibility::Inherited));
    }

    fn visit_item_mod(&mut self, item: &ItemMod) {
        if !is_for_tests(&item.attrs) {
            visit::visit_item_mod(self, item);
        }
    }

    fn visit_path(&mut self, path: &syn::Path) {
        if path.segments.len() > 1 {
            self.paths.push(path.segments.iter().map(|step| step.ident.to_string()).collect());
        }
        visit::visit_path(self, path);
    }
}

#[derive(Default)]
struct Crate(BTreeMap<ModulePath, Source>);

impl Crate {
    fn read(folder: &str) -> Self {
        let mut all = Self::default();
        all.add_folder(&Path::new(env!("CARGO_MANIFEST_DIR")).join(folder), &[]);
        all
    }

    fn add_folder(&mut self, folder: &Path, module: &[String]) {
        for entry in fs::read_dir(folder).unwrap() {
            let path = entry.unwrap().path();
            let inner = match path.file_stem().unwrap().to_str().unwrap() {
                "bin" | "tests" | "testing" => continue,
                "mod" | "lib" | "main" => module.to_vec(),
                name => [module, &[name.to_owned()]].concat(),
            };
            if path.is_dir() {
                self.add_folder(&path, &inner);
            } else {
                self.add_file(inner, &fs::read_to_string(&path).unwrap());
            }
        }
    }

    fn add_file(&mut self, module: ModulePath, text: &str) {
        self.0.entry(module).or_default().visit_file(&syn::parse_file(text).unwrap());
    }

    /// The file that defines what `path` names in the file `from`, if it is in this crate.
    fn resolve(&self, from: &[String], path: &[String]) -> Option<ModulePath> {
        let mut module = from.to_vec();
        for (index, step) in path.iter().enumerate() {
            let inner = [&module[..], std::slice::from_ref(step)].concat();
            match step.as_str() {
                "crate" => module.clear(),
                "super" => drop(module.pop()),
                "self" => {}
                _ if self.0.contains_key(&inner) => module = inner,
                _ if index == 0 => return None,
                _ => {
                    let export = self.0[&module].exports.get(step);
                    return export.and_then(|to| self.resolve(&module, to)).or(Some(module));
                }
            }
        }
        Some(module)
    }

    /// For each file, the other files that it uses.
    fn imports(&self) -> BTreeMap<ModulePath, BTreeSet<ModulePath>> {
        let used = |(module, source): (&ModulePath, &Source)| {
            let targets = source.paths.iter().filter_map(|path| self.resolve(module, path));
            (module.clone(), targets.filter(|target| target != module).collect())
        };
        self.0.iter().map(used).collect()
    }

    fn back_edges(&self) -> Vec<String> {
        let rank = |module: &ModulePath| {
            let name = module.first()?;
            let found = LAYERS.iter().position(|layer| layer == name);
            Some(found.unwrap_or_else(|| panic!("give the module {name} its place in LAYERS")))
        };
        let mut found = Vec::new();
        for (from, source) in self.0.iter().filter(|(from, _)| !from.is_empty()) {
            let paths = source.paths.iter().chain(source.exports.values());
            let above = paths
                .filter_map(|path| self.resolve(from, path))
                .filter(|to| rank(to) > rank(from));
            found.extend(above.map(|to| format!("{} uses {}", from.join("::"), to.join("::"))));
        }
        found
    }

    /// Each import from which a chain of others leads back.
    fn circles(&self) -> Vec<String> {
        let imports = self.imports();
        let reaches = |start: &ModulePath, goal: &ModulePath| {
            let (mut seen, mut pending) = (BTreeSet::from([start]), vec![start]);
            while let Some(module) = pending.pop() {
                pending.extend(imports[module].iter().filter(|&next| seen.insert(next)));
            }
            seen.contains(goal)
        };
        let edges = imports.iter().flat_map(|(from, all)| all.iter().map(move |to| (from, to)));
        edges
            .filter(|(from, to)| reaches(to, from))
            .map(|(from, to)| format!("{} uses {}", from.join("::"), to.join("::")))
            .collect()
    }
}

#[test]
fn each_layer_uses_only_those_before_it() {
    let found = Crate::read("src").back_edges();
    assert!(found.is_empty(), "back edges:\n{}", found.join("\n"));
}

#[test]
fn no_files_import_each_other() {
    let found = ["src", "src/bin/voltree"].map(|folder| Crate::read(folder).circles()).concat();
    assert!(found.is_empty(), "imports in a circle:\n{}", found.join("\n"));
}

#[test]
fn a_back_edge_is_found_behind_a_re_export() {
    let mut small = Crate::default();
    small.add_file(vec![], "pub use api::Job;");
    small.add_file(vec!["api".into()], "use crate::base::Error;");
    small.add_file(vec!["base".into()], "fn first() { crate::Job::new(); }");
    assert_eq!(small.back_edges(), ["base uses api"]);
    assert_eq!(small.circles(), ["api uses base", "base uses api"]);
}
