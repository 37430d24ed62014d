//! What the DOT forms of all stages share: the palette, the shapes, and the escaping of labels.

use graphviz_rust::dot_structures::{
    Attribute, Edge, EdgeTy, Graph, GraphAttributes, Id, Node, NodeId, Port, Stmt, Subgraph, Vertex,
};
use graphviz_rust::printer::PrinterContext;

const CODE_FONT: &str = "DejaVu Sans Mono,Menlo,Consolas,monospace";
const TEXT_FONT: &str = "DejaVu Sans,Helvetica,sans-serif";
const CARD_COLUMNS: usize = 72;
const LABEL_COLUMNS: usize = 40;

/// A graph that is being drawn. Ids are psqc's own; all other text may be the user's.
pub(crate) struct Picture {
    statements: Vec<Stmt>,
    subgraphs: usize,
}

/// What something is for, which gives its colour.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Role {
    Input,
    /// State, and what computes it.
    Data,
    /// What decides where a run goes.
    Control,
    Check,
    /// Everything else, and logic that serves several roles.
    Plain,
}

/// A row of a card.
pub(crate) enum Row {
    /// The source text that the following rows came from.
    Source(crate::source::Span, String),
    Code(String),
    /// Code in the colour of a role.
    Marked(Role, String),
    /// Code at which edges from `CARD:PORT` start.
    Port(String, String),
}

#[derive(Clone, Copy)]
pub(crate) enum Direction {
    Down,
    Right,
}

#[derive(Clone, Copy)]
pub(crate) enum End {
    First,
    Last,
}

impl Picture {
    pub(crate) fn new(title: &str, direction: Direction) -> Self {
        let direction = match direction {
            Direction::Down => "TB",
            Direction::Right => "LR",
        };
        let mut graph = attributes(&[("rankdir", direction), ("labelloc", "t"), ("pad", "0.2")]);
        graph.extend(attributes(&[
            ("fontname", TEXT_FONT),
            ("fontsize", "12"),
            ("nodesep", "0.2"),
        ]));
        graph.push(label(escape(title, 120)));
        let code = [("fontname", CODE_FONT), ("fontsize", "10")];
        let edge = [code[0], ("fontsize", "9"), ("arrowsize", "0.7")];
        let defaults = [
            GraphAttributes::Graph(graph),
            GraphAttributes::Node(attributes(&code)),
            GraphAttributes::Edge(attributes(&edge)),
        ];
        Self { statements: defaults.map(Stmt::from).into(), subgraphs: 0 }
    }

    /// A rounded box, with `note` in small print under `text`.
    pub(crate) fn node(&mut self, id: &str, role: Role, text: &str, note: &str) {
        let mut html = escape(text, LABEL_COLUMNS);
        if !note.trim().is_empty() {
            html += &format!("<br/>{}", small(&escape(note, LABEL_COLUMNS)));
        }
        let shape = [("shape", "box"), ("style", "filled,rounded"), ("margin", "0.1,0.04")];
        self.shape(id, role, &shape, html);
    }

    /// An and-gate.
    pub(crate) fn gate(&mut self, id: &str, role: Role) {
        let shape = [("shape", "circle"), ("style", "filled"), ("fixedsize", "true")];
        self.shape(id, role, &shape, escape("&", 1));
    }

    /// A table of left-aligned rows under a coloured heading.
    pub(crate) fn card(&mut self, id: &str, role: Role, heading: &str, rows: Vec<Row>) {
        let (line, fill) = role.colours();
        let cell = |extra: &str, html: String| {
            format!(r#"<tr><td align="left" balign="left"{extra}>{html}</td></tr>"#)
        };
        let text = |text: &str| escape(text, CARD_COLUMNS);
        let mut html = format!(
            r#"<table border="1" cellborder="0" cellspacing="0" cellpadding="3" color="{line}" bgcolor="white">"#
        );
        html += &cell(&format!(r#" bgcolor="{fill}""#), format!("<b>{}</b>", text(heading)));
        html.extend(rows.iter().map(|row| match row {
            Row::Source(_, source) => cell("", small(&format!("<i>{}</i>", text(source)))),
            Row::Code(code) => cell("", text(code)),
            Row::Marked(role, code) => {
                cell("", format!(r#"<font color="{}">{}</font>"#, role.colours().0, text(code)))
            }
            Row::Port(port, code) => cell(&format!(r#" port="{port}""#), text(code)),
        }));
        let mut all = attributes(&[("shape", "plain")]);
        all.push(label(html + "</table>"));
        self.statements.push(Node::new(node_id(id), all).into());
    }

    /// `text` may be empty. `style` holds further attributes of DOT.
    pub(crate) fn edge(
        &mut self,
        from: &str,
        to: &str,
        role: Role,
        text: &str,
        style: &[(&str, &str)],
    ) {
        let mut all = attributes(&[("color", role.colours().0)]);
        all.extend(attributes(style));
        if !text.is_empty() {
            all.extend(attributes(&[("fontcolor", role.colours().0)]));
            all.push(label(format!(" {} ", escape(text, LABEL_COLUMNS))));
        }
        let ty = EdgeTy::Pair(Vertex::N(node_id(from)), Vertex::N(node_id(to)));
        self.statements.push(Edge { ty, attributes: all }.into());
    }

    /// A frame around the nodes that `draw` adds.
    pub(crate) fn cluster(&mut self, title: &str, draw: impl FnOnce(&mut Self)) {
        let mut frame =
            attributes(&[("style", "filled,rounded"), ("fontsize", "10"), ("rank", "")]);
        frame.extend(attributes(&[("color", "#d5d9de"), ("fillcolor", "#f8f9fa")]));
        frame.push(label(escape(title, LABEL_COLUMNS)));
        self.subgraph("cluster", frame, draw);
    }

    /// Lines up the nodes that `draw` adds, before or after all others.
    pub(crate) fn line_up(&mut self, end: End, draw: impl FnOnce(&mut Self)) {
        let rank = match end {
            End::First => "source",
            End::Last => "sink",
        };
        // Only the newer ranking looks through clusters.
        self.set(&[("newrank", "true")]);
        self.subgraph("column", attributes(&[("rank", rank)]), draw);
    }

    /// Sets attributes of the whole graph.
    pub(crate) fn set(&mut self, style: &[(&str, &str)]) {
        self.statements.push(GraphAttributes::Graph(attributes(style)).into());
    }

    pub(crate) fn finish(self) -> String {
        let graph =
            Graph::DiGraph { id: Id::Plain("psqc".into()), strict: false, stmts: self.statements };
        graphviz_rust::print(graph, &mut PrinterContext::default()) + "\n"
    }

    fn subgraph(&mut self, prefix: &str, style: Vec<Attribute>, draw: impl FnOnce(&mut Self)) {
        let outer = std::mem::take(&mut self.statements);
        draw(self);
        let mut stmts = std::mem::replace(&mut self.statements, outer);
        if !stmts.is_empty() {
            stmts.insert(0, GraphAttributes::Graph(style).into());
            self.subgraphs += 1;
            let id = Id::Plain(format!("{prefix}{}", self.subgraphs));
            self.statements.push(Subgraph { id, stmts }.into());
        }
    }

    fn shape(&mut self, id: &str, role: Role, shape: &[(&str, &str)], html: String) {
        let (line, fill) = role.colours();
        let mut all = attributes(shape);
        all.extend(attributes(&[("color", line), ("fillcolor", fill)]));
        all.extend(attributes(&[("width", "0.25"), ("height", "0.25")]));
        all.push(label(html));
        self.statements.push(Node::new(node_id(id), all).into());
    }
}

impl Role {
    pub(crate) fn of_register(name: &str) -> Role {
        if name == "pc" { Self::Control } else { Self::Data }
    }

    /// The role of logic that has so far served `known`, and serves `self` too.
    pub(crate) fn and(self, known: Option<Role>) -> Option<Role> {
        Some(if known.is_none_or(|known| known == self) { self } else { Self::Plain })
    }

    /// Of lines, and of areas.
    fn colours(self) -> (&'static str, &'static str) {
        match self {
            Self::Input => ("#2b7a3d", "#dcf2e0"),
            Self::Data => ("#1f5fa8", "#dceafa"),
            Self::Control => ("#a86400", "#fdecc8"),
            Self::Check => ("#b3261e", "#fbdedb"),
            Self::Plain => ("#5f6770", "#eceef1"),
        }
    }
}

/// `text` as part of an HTML-like label, broken into lines of about `columns` characters.
fn escape(text: &str, columns: usize) -> String {
    let (mut html, mut column) = (String::new(), 0);
    let words: Vec<&str> = text.split_inclusive(' ').collect();
    let starts_phrase = |word: &&&str| ["&& ", "|| ", "? ", ": "].contains(word);
    for (number, word) in words.iter().enumerate() {
        // A line breaks before a loose operator if it can, and only later within a phrase.
        let rest = words[number + 1..].iter().take_while(|word| !starts_phrase(word));
        let must_break = match starts_phrase(&word) {
            true => column + word.len() + rest.map(|word| word.len()).sum::<usize>() > columns,
            false => column > 0 && column + word.len() > columns + 12,
        };
        for (position, c) in word.chars().enumerate() {
            if must_break && position == 0 || column > columns + 20 {
                html += "<br/>  ";
                column = 2;
            }
            column += 1;
            match c {
                '&' | '<' | '>' | '"' | '[' | ']' => html += &format!("&#{};", u32::from(c)),
                // Graphviz expands `\N` and the like even here.
                '\\' => html += r"\\",
                c if c.is_control() || matches!(c, '\u{fffe}' | '\u{ffff}') => html.push(' '),
                c => html.push(c),
            }
        }
    }
    // Graphviz refuses an element with nothing in it.
    if html.is_empty() { " ".to_owned() } else { html }
}

fn small(html: &str) -> String {
    format!(r##"<font color="#6a737d" point-size="9">{html}</font>"##)
}

fn label(html: String) -> Attribute {
    Attribute(Id::Plain("label".into()), Id::Html(format!("<{html}>")))
}

fn attributes(pairs: &[(&str, &str)]) -> Vec<Attribute> {
    let attribute = |&(name, value): &(&str, &str)| {
        Attribute(Id::Plain(name.into()), Id::Escaped(format!("\"{value}\"")))
    };
    pairs.iter().map(attribute).collect()
}

/// `NODE`, or `NODE:PORT`, which is left or entered on its right side.
fn node_id(id: &str) -> NodeId {
    match id.split_once(':') {
        Some((node, port)) => NodeId(
            Id::Plain(node.into()),
            Some(Port(Some(Id::Plain(port.into())), Some("e".into()))),
        ),
        None => NodeId(Id::Plain(id.into()), None),
    }
}
