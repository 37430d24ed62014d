//! Packages and imports, and the files that they lead to.

use super::grammar::parse_text;
use super::text::Shifts;
use crate::common::Builder;
use crate::syntax::{NodeExt, SyntaxKind, SyntaxNode};
use crate::text::{language_of, read_text};
use ir_specs::ast::Language;
use ir_specs::diagnostic::Diagnostic;
use ir_specs::source::{FileId, Span};
use rowan::TextRange;
use std::collections::BTreeSet;
use std::path::{Path, PathBuf};

/// The head of a file.
pub(super) struct Unit {
    /// `None` for the library.
    pub(super) file: Option<FileId>,
    pub(super) package: Vec<String>,
    imports: Vec<Import>,
    shifts: Shifts,
}

pub(super) struct Import {
    /// What stands before the last dot.
    pub(super) container: Vec<String>,
    /// What stands after it; `None` for `*`.
    name: Option<String>,
    pub(super) is_static: bool,
}

/// Adds the files that the Java files among `texts` need, and those that these need, each once.
/// Packages start beside the file, or else in one of `folders`.
pub fn add_neighbours(
    texts: &mut Vec<(String, String)>,
    folders: &[PathBuf],
) -> Result<(), Diagnostic> {
    let identity = |path: &Path| path.canonicalize().unwrap_or_else(|_| path.to_owned());
    let mut seen: BTreeSet<PathBuf> =
        texts.iter().map(|(name, _)| identity(name.as_ref())).collect();
    let mut next = 0;
    while let Some((name, text)) = texts.get(next) {
        next += 1;
        if language_of(name.as_ref()) != Ok(Language::Java) {
            continue;
        }
        for path in ir_specs::stack::with_large_stack(|| neighbours(name.as_ref(), text, folders)) {
            if seen.insert(identity(&path)) {
                texts.push((path.display().to_string(), read_text(&path)?));
            }
        }
    }
    Ok(())
}

/// The files that may declare the classes which `text`, the file at `path`, names. As for javac,
/// a class lies in a file of its name, in the folder of its package.
fn neighbours(path: &Path, text: &str, folders: &[PathBuf]) -> Vec<PathBuf> {
    let root = parse_text(text).root();
    let unit = Unit::new(None, &root, Shifts::default());
    let folder = path.parent().unwrap_or(Path::new(""));
    let package: PathBuf = unit.package.iter().collect();
    let top = match folder.ancestors().nth(unit.package.len()) {
        Some(top) if folder.ends_with(&package) => top.to_owned(),
        _ => folder.to_owned(),
    };
    let find =
        |name: &[String]| [&top].into_iter().chain(folders).find_map(|top| file_of(top, name));
    let declared: BTreeSet<String> = (root.descendants())
        .filter(|node| node.kind() == SyntaxKind::Class)
        .filter_map(|class| Some(class.tokens().filter(is_name).last()?.text().to_owned()))
        .collect();
    let (mut found, mut names) = (BTreeSet::new(), dotted_names(&root));
    names.retain(|name| !declared.contains(&name[0]));
    for name in names {
        let mut imported = unit.imports_of(&name[0]).peekable();
        if imported.peek().is_none_or(|import| import.name.is_none()) {
            let sibling = [&unit.package[..], &name[..1]].concat();
            found.extend(
                file_of(folder, &name[..1]).or_else(|| find(&sibling)).or_else(|| find(&name)),
            );
        }
        for import in imported.filter(|import| !is_built_in(&import.container)) {
            found.extend(find(&[&import.container[..], &name[..1]].concat()));
        }
    }
    found.into_iter().collect()
}

/// Whether the classes of a package come from the library, or are not modelled.
pub(super) fn is_built_in(package: &[String]) -> bool {
    matches!(package, [first, ..] if first == "java" || first == "javax")
        || package.iter().take(3).eq(["org", "sosy_lab", "sv_benchmarks"])
}

impl Unit {
    pub(super) fn new(file: Option<FileId>, root: &SyntaxNode, shifts: Shifts) -> Self {
        let imports = root.find_all(SyntaxKind::Import).map(|node| {
            let has = |text: &str| node.tokens().any(|token| token.text() == text);
            let mut container = names_in(&node);
            let name = if has("*") { None } else { container.pop() };
            Import { container, name, is_static: has("static") }
        });
        let package = root.find(SyntaxKind::Package).map(|node| names_in(&node));
        Self { file, package: package.unwrap_or_default(), imports: imports.collect(), shifts }
    }

    pub(super) fn of_library() -> Self {
        Self {
            file: None,
            package: vec!["java".into()],
            imports: Vec::new(),
            shifts: Shifts::default(),
        }
    }

    /// Where a range of its tree lies, unless it is the library.
    pub(super) fn span(&self, range: TextRange) -> Option<Span> {
        Some(self.shifts.span(self.file?, range))
    }

    /// Has `builder` locate what it is given in this file, unless it is the library.
    pub(super) fn enter(&self, builder: &mut Builder) {
        if let (Some(file), shifts) = (self.file, self.shifts.clone()) {
            builder.locate = Box::new(move |range| shifts.span(file, range));
        }
    }

    /// The imports that name `name`, and then those with a `*`.
    pub(super) fn imports_of(&self, name: &str) -> impl Iterator<Item = &Import> {
        let named = self.imports.iter().filter(move |import| import.name.as_deref() == Some(name));
        named.chain(self.imports.iter().filter(|import| import.is_wildcard()))
    }
}

impl Import {
    pub(super) fn is_wildcard(&self) -> bool {
        self.name.is_none()
    }
}

/// The names among a node's own tokens.
pub(super) fn names_in(node: &SyntaxNode) -> Vec<String> {
    node.tokens().filter(is_name).map(|token| token.text().to_owned()).collect()
}

fn is_name(token: &crate::syntax::SyntaxToken) -> bool {
    token.kind() == SyntaxKind::Name
}

/// Every `a.b.c` that starts with a type or a variable. None is empty.
fn dotted_names(root: &SyntaxNode) -> BTreeSet<Vec<String>> {
    let names = root.descendants().map(|node| match node.kind() {
        SyntaxKind::Type => names_in(&node),
        SyntaxKind::Reference => (node.ancestors())
            .take_while(|part| *part == node || part.kind() == SyntaxKind::Member)
            .flat_map(|part| names_in(&part))
            .collect(),
        _ => Vec::new(),
    });
    names.filter(|name| !name.is_empty()).collect()
}

/// The file of the class with which `name` starts, after its package.
fn file_of(top: &Path, name: &[String]) -> Option<PathBuf> {
    let mut folder = top.to_owned();
    for part in name.iter().filter(|_| !is_built_in(name)) {
        let file = folder.join(format!("{part}.java"));
        if file.is_file() {
            return Some(file);
        }
        folder.push(part);
    }
    None
}
