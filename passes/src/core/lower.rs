//! Control-flow graph construction: from `core` to `cfg`, with the paper's one statement a step.

use cranelift_entity::SecondaryMap;
use ir_specs::cfg::{self, Block, BlockId, Edge};
use ir_specs::core::{self, Kind, Label, Statement};
use ir_specs::source::{FileId, Span};
use petgraph::stable_graph::StableDiGraph;

/// Quantifiers must have been expanded.
pub fn lower(program: &core::Program) -> cfg::Program {
    let span = program.body.first().map_or(Span(FileId::from_u32(0), 0, 0), |first| first.span);
    let mut graph = StableDiGraph::new();
    let entry = graph.add_node(empty_block(span));
    let mut builder = Builder { graph, labels: SecondaryMap::new(), current: entry };
    builder.statements(&program.body);
    let mut lowered = cfg::Program {
        entry,
        graph: builder.graph,
        narrowed: Default::default(),
        terms: program.terms.clone(),
        origins: program.origins.clone(),
    };
    crate::cfg::tidy(&mut lowered);
    lowered
}

struct Builder {
    graph: StableDiGraph<Block, Edge>,
    labels: SecondaryMap<Label, Option<BlockId>>,
    /// Where the next statement goes. It has no edges yet.
    current: BlockId,
}

impl Builder {
    fn statements(&mut self, statements: &[Statement]) {
        for &Statement { ref kind, span } in statements {
            match kind {
                Kind::Do(instruction) => {
                    self.block_for(span).instructions.push((*instruction, span))
                }
                Kind::If { condition, then, otherwise } => {
                    self.block_for(span).branch = Some((*condition, span));
                    let (fork, join) = (self.current, self.add(span));
                    for (edge, arm) in [(Edge::True, then), (Edge::False, otherwise)] {
                        self.current = self.add(span);
                        self.graph.add_edge(fork, self.current, edge);
                        self.statements(arm);
                        self.go_to(join);
                    }
                }
                Kind::Loop(body) => {
                    let head = self.add(span);
                    self.go_to(head);
                    self.statements(body);
                    self.go_to(head);
                    self.current = self.add(span);
                }
                Kind::Label(label) => {
                    let target = self.target(*label, span);
                    self.go_to(target);
                }
                Kind::Goto(label) => {
                    let target = self.target(*label, span);
                    self.go_to(target);
                    self.current = self.add(span);
                }
                Kind::Halt => self.current = self.add(span),
                Kind::Quantify(_) => unreachable!("`expand-quantifiers` always runs"),
            }
        }
    }

    /// The block of the source statement at `span`.
    fn block_for(&mut self, span: Span) -> &mut Block {
        let block = &mut self.graph[self.current];
        if block.instructions.is_empty() {
            block.span = span;
        } else if block.span != span {
            let next = self.add(span);
            self.go_to(next);
        }
        &mut self.graph[self.current]
    }

    fn add(&mut self, span: Span) -> BlockId {
        self.graph.add_node(empty_block(span))
    }

    fn target(&mut self, label: Label, span: Span) -> BlockId {
        *self.labels[label].get_or_insert_with(|| self.graph.add_node(empty_block(span)))
    }

    fn go_to(&mut self, target: BlockId) {
        self.graph.add_edge(self.current, target, Edge::Always);
        self.current = target;
    }
}

fn empty_block(span: Span) -> Block {
    Block { starts_step: true, span, instructions: Vec::new(), branch: None }
}
