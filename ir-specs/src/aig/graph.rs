//! A structurally hashed graph of and-gates over free leaves.

use cranelift_entity::{EntityRef, PrimaryMap, SecondaryMap};
use rustc_hash::FxHashMap;
use serde::{Deserialize, Serialize};

entity!(
    /// A node of a [`Graph`]. Its operands have smaller ids.
    NodeId,
    "n"
);

/// A node or its negation, numbered as in AIGER.
#[derive(
    Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash, Serialize, Deserialize,
)]
#[serde(transparent)]
pub struct Literal(u32);

#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub enum Node {
    /// The first node, and no other.
    False,
    Leaf,
    And(Literal, Literal),
}

#[derive(Clone, Debug, Serialize, Deserialize)]
#[serde(from = "Vec<Node>", into = "Vec<Node>")]
pub struct Graph {
    nodes: PrimaryMap<NodeId, Node>,
    /// The first gates that have a node as their later operand; unused places hold node 0. That
    /// operand is mostly recent, so this stays in the cache where a large hash table would not.
    users: SecondaryMap<NodeId, [u32; 3]>,
    /// The gates for which `users` has no room.
    gates: FxHashMap<(Literal, Literal), NodeId>,
}

impl Literal {
    pub const FALSE: Literal = Literal(0);
    pub const TRUE: Literal = Literal(1);

    pub fn node(self) -> NodeId {
        NodeId::from_u32(self.0 >> 1)
    }

    pub fn is_negated(self) -> bool {
        self.0 & 1 == 1
    }

    pub fn negate_if(self, negate: bool) -> Literal {
        Literal(self.0 ^ u32::from(negate))
    }

    pub fn as_constant(self) -> Option<bool> {
        (self.0 < 2).then_some(self.is_negated())
    }

    /// What it stands for where each node stands for a literal of another graph.
    pub fn map(self, nodes: &SecondaryMap<NodeId, Literal>) -> Literal {
        nodes[self.node()].negate_if(self.is_negated())
    }
}

impl From<bool> for Literal {
    fn from(truth: bool) -> Self {
        Literal(truth.into())
    }
}

impl From<NodeId> for Literal {
    fn from(node: NodeId) -> Self {
        Literal(node.as_u32() << 1)
    }
}

impl std::ops::Not for Literal {
    type Output = Literal;

    fn not(self) -> Literal {
        self.negate_if(true)
    }
}

impl Graph {
    pub fn nodes(&self) -> &PrimaryMap<NodeId, Node> {
        &self.nodes
    }

    pub fn leaf(&mut self) -> Literal {
        self.nodes.push(Node::Leaf).into()
    }

    pub fn and(&mut self, left: Literal, right: Literal) -> Literal {
        let (low, high) = (left.min(right), left.max(right));
        if low == Literal::FALSE || low == !high {
            return Literal::FALSE;
        }
        if low == Literal::TRUE || low == high {
            return high;
        }
        if let Node::And(a, b) = self.nodes[high.node()] {
            let (contradicts, repeats) = (a == !low || b == !low, a == low || b == low);
            match high.is_negated() {
                false if contradicts => return Literal::FALSE,
                false if repeats => return high,
                true if contradicts => return low,
                _ => {}
            }
        }
        let fresh = self.nodes.next_key();
        let gate = self.enter(low, high, fresh);
        if gate == fresh {
            self.nodes.push(Node::And(low, high));
        }
        gate.into()
    }

    /// The gate that is known for these operands, which is `fresh` if none was.
    fn enter(&mut self, low: Literal, high: Literal, fresh: NodeId) -> NodeId {
        for user in &mut self.users[high.node()] {
            if *user == 0 {
                *user = fresh.as_u32();
                return fresh;
            } else if self.nodes[NodeId::from_u32(*user)] == Node::And(low, high) {
                return NodeId::from_u32(*user);
            }
        }
        *self.gates.entry((low, high)).or_insert(fresh)
    }

    pub fn or(&mut self, left: Literal, right: Literal) -> Literal {
        !self.and(!left, !right)
    }

    pub fn xor(&mut self, left: Literal, right: Literal) -> Literal {
        // Gates over the plain nodes are shared by all four polarities.
        let flipped = left.is_negated() != right.is_negated();
        let (a, b) = (Literal::from(left.node()), Literal::from(right.node()));
        let (both, neither) = (self.and(a, b), self.and(!a, !b));
        self.and(!both, !neither).negate_if(flipped)
    }

    pub fn select(&mut self, condition: Literal, then: Literal, otherwise: Literal) -> Literal {
        match (then.as_constant(), otherwise.as_constant()) {
            _ if then == otherwise => then,
            (Some(true), _) => self.or(condition, otherwise),
            (_, Some(true)) => self.or(!condition, then),
            _ => {
                let (taken, not_taken) =
                    (self.and(condition, then), self.and(!condition, otherwise));
                self.or(taken, not_taken)
            }
        }
    }

    pub fn all(&mut self, literals: impl IntoIterator<Item = Literal>) -> Literal {
        literals.into_iter().fold(Literal::TRUE, |all, literal| self.and(all, literal))
    }

    pub fn any(&mut self, literals: impl IntoIterator<Item = Literal>) -> Literal {
        !self.all(literals.into_iter().map(|literal| !literal))
    }

    /// The most gates on a path from a leaf to any node.
    pub fn levels(&self) -> usize {
        let mut levels: Vec<usize> = Vec::with_capacity(self.nodes.len());
        for node in self.nodes.values() {
            levels.push(match node {
                Node::And(a, b) => 1 + levels[a.node().index()].max(levels[b.node().index()]),
                Node::False | Node::Leaf => 0,
            });
        }
        levels.into_iter().max().unwrap_or(0)
    }
}

impl Default for Graph {
    fn default() -> Self {
        vec![Node::False].into()
    }
}

impl From<Vec<Node>> for Graph {
    fn from(nodes: Vec<Node>) -> Self {
        let mut graph =
            Self { nodes: nodes.into(), users: SecondaryMap::new(), gates: FxHashMap::default() };
        for id in graph.nodes.keys() {
            // A damaged dump may name any node, and the validator refuses it later.
            if let Node::And(low, high) = graph.nodes[id]
                && high.node() < id
            {
                graph.enter(low, high, id);
            }
        }
        graph
    }
}

impl From<Graph> for Vec<Node> {
    fn from(graph: Graph) -> Self {
        graph.nodes.into_iter().map(|(_, node)| node).collect()
    }
}
