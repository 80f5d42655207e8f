//! The layout of the source: modules import only from lower rows, files import each other in no
//! circle, and no name means two types.

use std::collections::{BTreeMap, BTreeSet};
use std::path::Path;

/// From the top down. A module may import from any later row.
const ROWS: [&[&str]; 13] = [
    &["cli", "measure", "bindings"],
    &["library"],
    &["report", "export", "cluster"],
    &["run"],
    &["input"],
    &["study"],
    &["search", "mission"],
    &["coverage"],
    &["fleet"],
    &["sensor"],
    &["place"],
    &["orbit"],
    &TOOLS,
];
/// These may use each other.
const TOOLS: [&str; 10] = [
    "units",
    "table",
    "text",
    "printable",
    "numeric",
    "ordering",
    "parallel",
    "files",
    "limits",
    "error",
];

type ModulePath = Vec<String>;

/// The code of each file by its module, without comments and without the tests at its end.
fn sources() -> BTreeMap<ModulePath, String> {
    let mut sources = BTreeMap::new();
    let mut folders = vec![(
        Path::new(env!("CARGO_MANIFEST_DIR")).join("src"),
        ModulePath::new(),
    )];
    while let Some((folder, parent)) = folders.pop() {
        for entry in std::fs::read_dir(folder).unwrap() {
            let path = entry.unwrap().path();
            let stem = path.file_stem().unwrap().to_str().unwrap();
            let mut module = parent.clone();
            if stem != "mod" {
                module.push(stem.to_owned());
            }
            if path.is_dir() {
                folders.push((path, module));
            } else if path.extension().is_some_and(|ending| ending == "rs")
                && module != ["lib"]
                && module != ["main"]
            {
                let text = std::fs::read_to_string(&path).unwrap();
                let code = text.split("#[cfg(test)]\nmod tests {").next().unwrap();
                let lines: Vec<&str> = code
                    .lines()
                    .filter(|line| !line.trim_start().starts_with("//"))
                    .collect();
                sources.insert(module, lines.join("\n"));
            }
        }
    }
    // Files that hold nothing but tests may use anything.
    let mut test_modules = Vec::new();
    for (module, code) in &sources {
        for rest in code.split("#[cfg(test)]\nmod ").skip(1) {
            let name = rest.split(';').next().unwrap().to_owned();
            test_modules.push([module.clone(), vec![name]].concat());
        }
    }
    sources.retain(|module, _| !test_modules.iter().any(|tests| module.starts_with(tests)));
    sources
}

/// Names, `::` and single marks.
fn tokens(code: &str) -> Vec<String> {
    let mut spaced = String::new();
    for c in code.replace("::", "§").chars() {
        if c.is_alphanumeric() || c == '_' {
            spaced.push(c);
        } else {
            spaced.extend([' ', c, ' ']);
        }
    }
    spaced
        .split_whitespace()
        .map(|token| token.replace('§', "::"))
        .collect()
}

/// Reads `a::b::{c, d::e}` from the start of the tokens, and adds each path in it.
fn read_paths(tokens: &mut &[String], mut path: ModulePath, paths: &mut Vec<ModulePath>) {
    while tokens[0] != "{" {
        path.push(tokens[0].clone());
        *tokens = &tokens[1..];
        if tokens[0] != "::" {
            paths.push(path);
            return;
        }
        *tokens = &tokens[1..];
    }
    while tokens[0] != "}" {
        // Past the brace or a comma, or a name that follows `as`.
        *tokens = &tokens[1..];
        if tokens[0] != "}" && tokens[0] != "," {
            read_paths(tokens, path.clone(), paths);
        }
    }
    *tokens = &tokens[1..];
}

/// The files that a file names, by a path from `crate`, `super` or one of its own modules.
fn imports(module: &ModulePath, sources: &BTreeMap<ModulePath, String>) -> BTreeSet<ModulePath> {
    let tokens = tokens(&sources[module]);
    let mut paths = Vec::new();
    for at in 1..tokens.len().saturating_sub(1) {
        let child = [module.clone(), vec![tokens[at].clone()]].concat();
        let is_root =
            ["crate", "super"].contains(&tokens[at].as_str()) || sources.contains_key(&child);
        if is_root && tokens[at + 1] == "::" && tokens[at - 1] != "::" {
            read_paths(&mut &tokens[at..], module.clone(), &mut paths);
        }
    }
    let mut files = BTreeSet::new();
    for path in paths {
        let mut file = ModulePath::new();
        for step in path {
            match step.as_str() {
                "crate" => file.clear(),
                "super" => drop(file.pop()),
                _ => file.push(step),
            }
        }
        while !file.is_empty() && !sources.contains_key(&file) {
            file.pop();
        }
        if !file.is_empty() && file != *module {
            files.insert(file);
        }
    }
    files
}

fn import_graph() -> BTreeMap<ModulePath, BTreeSet<ModulePath>> {
    let sources = sources();
    let graph: BTreeMap<_, _> = sources
        .keys()
        .map(|module| (module.clone(), imports(module, &sources)))
        .collect();
    let scorer = ["study", "scorer"].map(String::from).to_vec();
    assert!(graph[&scorer].contains(["coverage", "worst_case"].map(String::from).as_slice()));
    graph
}

fn row_of(module: &ModulePath) -> usize {
    let row = ROWS
        .iter()
        .position(|row| row.contains(&module[0].as_str()));
    row.unwrap_or_else(|| panic!("`{}` has no row", module[0]))
}

#[test]
fn a_module_imports_only_from_lower_rows() {
    let mut faults = Vec::new();
    for (module, imported) in import_graph() {
        for other in imported.iter().filter(|other| other[0] != module[0]) {
            let is_tool = TOOLS.contains(&other[0].as_str());
            // The solvers know nothing of orbits either.
            let is_allowed = is_tool || (row_of(other) > row_of(&module) && module[0] != "search");
            if !is_allowed {
                faults.push(format!("{} imports {}", module.join("/"), other.join("/")));
            }
        }
    }
    assert!(faults.is_empty(), "{faults:#?}");
}

#[test]
fn no_files_import_each_other_in_a_circle() {
    let mut graph = import_graph();
    // A file that imports none of those left, or that none of them imports, is in no circle.
    loop {
        let left = graph.clone();
        graph.retain(|module, imported| {
            imported.iter().any(|other| left.contains_key(other))
                && left.values().any(|others| others.contains(module))
        });
        if graph.len() == left.len() {
            break;
        }
    }
    let circle: Vec<String> = graph.keys().map(|module| module.join("/")).collect();
    assert!(circle.is_empty(), "{circle:#?}");
}

#[test]
fn no_name_means_two_types() {
    let mut homes: BTreeMap<String, Vec<String>> = BTreeMap::new();
    for (module, code) in sources() {
        for line in code.lines().filter(|line| !line.starts_with(' ')) {
            let words = tokens(line);
            let keyword = words
                .iter()
                .position(|word| ["struct", "enum", "trait", "type"].contains(&word.as_str()));
            let is_name = |name: &&String| name.starts_with(char::is_uppercase);
            if let Some(name) = keyword.and_then(|at| words.get(at + 1)).filter(is_name) {
                homes
                    .entry(name.clone())
                    .or_default()
                    .push(module.join("/"));
            }
        }
    }
    assert!(homes.contains_key("Fleet"));
    homes.retain(|_, modules| modules.len() > 1);
    assert!(homes.is_empty(), "{homes:#?}");
}
