//! The order in which locations run, which is Bourdoncle's weak topological order: a loop is
//! finished before what follows it is begun.

use cranelift_entity::SecondaryMap;
use ir_specs::oneloop::{Location, Program};
use petgraph::graphmap::DiGraphMap;
use petgraph::visit::{DfsPostOrder, Walker};

/// A weak topological order. Each loop takes a stretch of ranks: its head, its body, and its head
/// once more, where the runs that go round again wait for each other.
pub(super) struct Schedule {
    ranks: SecondaryMap<Location, usize>,
    repeats: SecondaryMap<Location, Option<usize>>,
    /// Which location has each rank.
    locations: Vec<Location>,
}

enum Task {
    /// Orders a strongly connected set of locations.
    Component(Vec<Location>),
    Repeat(Location),
}

impl Schedule {
    pub(super) fn new(program: &Program) -> Self {
        let all: Vec<Location> = program.steps.keys().collect();
        let whole = subgraph(program, &all);
        let mut finished: SecondaryMap<Location, usize> = SecondaryMap::new();
        for (time, location) in DfsPostOrder::new(&whole, program.entry()).iter(&whole).enumerate()
        {
            finished[location] = time;
        }
        let mut schedule = Self {
            ranks: SecondaryMap::new(),
            repeats: SecondaryMap::new(),
            locations: Vec::new(),
        };
        // Components come last first, which is the order that a stack needs.
        let components = |locations: &[Location]| {
            petgraph::algo::kosaraju_scc(&subgraph(program, locations))
                .into_iter()
                .map(Task::Component)
        };
        let mut tasks: Vec<Task> = components(&all).collect();
        while let Some(task) = tasks.pop() {
            let rank = schedule.locations.len();
            match task {
                Task::Repeat(head) => {
                    schedule.repeats[head] = Some(rank);
                    schedule.locations.push(head);
                }
                Task::Component(mut body) => {
                    body.sort_by_key(|&location| finished[location]);
                    let head = body.pop().expect("a component has a location");
                    schedule.ranks[head] = rank;
                    schedule.locations.push(head);
                    if !body.is_empty() || program.steps[head].jumps.contains_key(&head) {
                        tasks.push(Task::Repeat(head));
                        tasks.extend(components(&body));
                    }
                }
            }
        }
        schedule
    }

    /// The rank at which a run waits that comes to `target` from `source`, or starts there.
    pub(super) fn rank(&self, source: Option<Location>, target: Location) -> usize {
        match (source, self.repeats[target]) {
            (Some(source), Some(end))
                if (self.ranks[target]..end).contains(&self.ranks[source]) =>
            {
                end
            }
            _ => self.ranks[target],
        }
    }

    pub(super) fn location(&self, rank: usize) -> Location {
        self.locations[rank]
    }

    /// The ranks of the loop at `head`, if it is the head of one.
    pub(super) fn stretch(&self, head: Location) -> Option<std::ops::Range<usize>> {
        self.repeats[head].map(|last| self.ranks[head]..last + 1)
    }

    /// Whether the runs at `rank` are going round a loop again. Every cycle has such a rank.
    pub(super) fn repeats(&self, rank: usize) -> bool {
        self.repeats[self.locations[rank]] == Some(rank)
    }
}

fn subgraph(program: &Program, locations: &[Location]) -> DiGraphMap<Location, ()> {
    let mut graph = DiGraphMap::new();
    for &location in locations {
        graph.add_node(location);
    }
    for &location in locations {
        for &target in program.steps[location].jumps.keys() {
            if graph.contains_node(target) {
                graph.add_edge(location, target, ());
            }
        }
    }
    graph
}
