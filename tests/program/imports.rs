//! Imports run one way: between the folders of `src/`, and between the files of each folder.

use crate::docs::files;
use std::collections::{BTreeMap, BTreeSet};
use std::path::Path;

/// Each imports only from those before it.
const LAYERS: [&str; 11] = [
    "text",
    "stats",
    "model",
    "input",
    "analysis",
    "output",
    "api",
    "live",
    "tui",
    "cli",
    "maintenance",
];

/// A module's path below the crate.
type Module = Vec<String>;

fn module_of(file: &Path) -> Module {
    let stem = file.strip_prefix("src").unwrap().with_extension("");
    let names = stem.iter().map(|name| name.to_str().unwrap().to_owned());
    names.filter(|name| name != "mod").collect()
}

/// Every path that `source` names outside comments and unit tests, with `use` trees spread out.
fn paths_in(source: &str) -> Vec<Vec<String>> {
    let product = source.split("#[cfg(test)]\nmod tests {").next().unwrap();
    let lines = product.lines().map(|line| line.split("//").next().unwrap());
    let code = lines.collect::<Vec<_>>().join(" ");
    // A path that limits visibility imports nothing.
    let code = code.replace("pub(in crate", "pub(in");
    let mut paths = Vec::new();
    let mut open_groups: Vec<String> = Vec::new();
    for piece in code.split_inclusive(|c: char| !c.is_alphanumeric() && !"_:".contains(c)) {
        let word = piece.trim_end_matches(|c: char| !c.is_alphanumeric() && !"_:".contains(c));
        let path = open_groups.concat() + word;
        if word.ends_with("::") && piece.ends_with('{') {
            open_groups.push(word.into());
        } else if !word.is_empty() && path.contains("::") {
            paths.push(path.split("::").map(String::from).collect());
        }
        if piece.ends_with('}') {
            open_groups.pop();
        }
    }
    paths
}

/// The innermost of `modules` that `path` leads to from the module `here`.
fn resolve(path: &[String], here: &Module, modules: &BTreeSet<Module>) -> Module {
    let mut module = here.clone();
    for name in path {
        match name.as_str() {
            "crate" => module.clear(),
            "super" => _ = module.pop(),
            _ if modules.contains(&[&module[..], std::slice::from_ref(name)].concat()) => {
                module.push(name.clone())
            }
            _ => break,
        }
    }
    module
}

/// Which files or folders import from which others beside them. A folder's `mod.rs` counts as one
/// of its files.
fn imports() -> BTreeMap<Module, BTreeSet<Module>> {
    let is_product = |file: &_| {
        !["tests", "fixtures", "lib", "main"].contains(&module_of(file).last().unwrap().as_str())
    };
    let mut sources = files("src".as_ref(), "rs");
    sources.retain(|file| is_product(file.as_path()));
    let modules = sources.iter().map(|file| module_of(file)).collect();
    let mut imports: BTreeMap<_, BTreeSet<_>> = BTreeMap::new();
    for file in sources {
        let here = module_of(&file);
        for path in paths_in(&std::fs::read_to_string(file).unwrap()) {
            let there = resolve(&path, &here, &modules);
            let shared = here.iter().zip(&there).take_while(|(a, b)| a == b).count();
            let in_folder = |module: &Module| {
                let name = module.get(shared).map_or("mod.rs", String::as_str);
                [&module[..shared], &[name.to_owned()]].concat()
            };
            if there != here && !there.is_empty() {
                imports
                    .entry(in_folder(&here))
                    .or_default()
                    .insert(in_folder(&there));
            }
        }
    }
    imports
}

/// What is left once everything that no circle passes through has been taken away.
fn circles(mut imports: BTreeMap<Module, BTreeSet<Module>>) -> Vec<String> {
    loop {
        let importers: BTreeSet<Module> = imports.keys().cloned().collect();
        let imported: BTreeSet<Module> = imports.values().flatten().cloned().collect();
        imports
            .retain(|module, wanted| imported.contains(module) && !wanted.is_disjoint(&importers));
        if imports.len() == importers.len() {
            return importers.iter().map(|module| module.join("/")).collect();
        }
    }
}

#[test]
fn each_folder_imports_only_from_those_before_it() {
    let position = |module: &Module| LAYERS.iter().position(|layer| *layer == module[0]).unwrap();
    let imports = imports();
    assert!(imports[&vec!["tui".to_owned()]].contains(&vec!["live".to_owned()]));
    for (module, wanted) in &imports {
        let later: Vec<_> = wanted
            .iter()
            .filter(|other| position(other) > position(module))
            .collect();
        assert!(later.is_empty(), "{module:?} imports from {later:?}");
    }
}

#[test]
fn no_files_import_from_each_other_in_a_circle() {
    let mut imports = imports();
    assert_eq!(circles(imports.clone()), [""; 0]);

    // It would be seen if the settings came to import from a stage that uses them.
    let [settings, serial] =
        ["settings", "serial"].map(|name| vec!["analysis".to_owned(), name.to_owned()]);
    imports.entry(settings).or_default().insert(serial);
    assert!(circles(imports).contains(&"analysis/settings".to_owned()));
}

#[test]
fn a_type_has_its_methods_in_its_own_file() {
    let mut blocks = 0;
    for file in files("src".as_ref(), "rs") {
        let source = std::fs::read_to_string(&file).unwrap();
        let words = |text: &str| -> Vec<String> {
            let words = text.split(|c: char| !c.is_alphanumeric());
            words.map(String::from).collect()
        };
        let all = words(&source);
        let inherent = source
            .lines()
            .filter(|line| line.starts_with("impl") && !line.contains(" for "));
        for line in inherent {
            let is_defined = |name: &String| {
                all.windows(2)
                    .any(|pair| ["struct", "enum"].contains(&pair[0].as_str()) && pair[1] == *name)
            };
            assert!(words(line).iter().any(is_defined), "{file:?}: {line}");
            blocks += 1;
        }
    }
    assert!(blocks > 100);
}
