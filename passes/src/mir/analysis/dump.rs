//! The analyses as charts, which have a text form and a picture.

use super::layouts::{Extent, Plan, Storage};
use super::leaves::{Cell, Leaf};
use super::targets::Targets;
use super::{CallGraph, Layouts, PointsTo};
use cranelift_entity::{EntityRef, PrimaryMap};
use ir_specs::chart::{Card, Chart};
use ir_specs::mir::{Lifetime, Program, Scope, SiteId};
use ir_specs::names::UniqueNames;
use std::collections::BTreeMap;

impl CallGraph {
    /// `program` is the one that was analysed, as for the others.
    pub fn chart(&self, program: &Program) -> Chart {
        let names = program.function_names();
        let cards = self.graph.node_indices().map(|node| {
            let (function, mut calls) = (self.graph[node], BTreeMap::new());
            self.graph
                .neighbors(node)
                .for_each(|callee| *calls.entry(callee.index()).or_insert(0) += 1);
            let component = self.component(function);
            let runs = match component.runs {
                _ if component.is_recursive => "recurs".into(),
                Some(1) => "runs at most once".into(),
                Some(runs) => format!("runs at most {runs} times"),
                None => "runs any number of times".into(),
            };
            let rows =
                [runs].into_iter().chain(component.is_shared.then(|| "is not inlined".into()));
            let label =
                |count: u32| if count > 1 { format!("{count} calls") } else { String::new() };
            let edges = calls.into_iter().map(|(callee, count)| (callee, label(count))).collect();
            Card { heading: names[function].clone(), rows: rows.collect(), edges }
        });
        Chart::new("call graph", &program.sources, cards.collect())
    }
}

impl PointsTo {
    pub fn chart(&self, program: &Program) -> Chart {
        let (sites, mut names) = (program.site_names(), UniqueNames::default());
        let mut cards = Vec::new();
        for site in program.sites.keys() {
            let usage = &self.objects[site];
            let mut card = Card { heading: format!("@{}", sites[site]), ..Card::default() };
            card.rows.extend(self.exposed.contains(&site).then(|| "is exposed".into()));
            card.rows.extend(usage.is_freed.then(|| "may be freed".into()));
            let mut stored = BTreeMap::<_, Targets>::new();
            for (&at, _) in usage.accesses.iter().filter(|(_, access)| access.as_pointer) {
                let start = (at.cells.start.residue, at.cells.start.modulus);
                stored.entry(start).or_default().absorb(&self.contents(site, at));
            }
            for ((residue, modulus), targets) in stored {
                describe(&mut card, &format!("at {}: ", offsets(residue, modulus)), &targets);
            }
            cards.push(card);
        }
        for (register, targets) in self.registers.iter() {
            let variable = &program[register];
            let is_shown = variable.declared.is_some() || variable.scope == Scope::Global;
            if is_shown && *targets != Targets::default() {
                let mut card =
                    Card { heading: names.identifier(&variable.name), ..Card::default() };
                describe(&mut card, "", targets);
                cards.push(card);
            }
        }
        Chart::new("points-to sets", &program.sources, cards)
    }
}

/// The card of a site has the site's own number.
fn describe(card: &mut Card, holder: &str, targets: &Targets) {
    let flags =
        [(targets.null, "null"), (targets.garbage, "unset"), (targets.integers, "any address")];
    let bare: Vec<&str> = flags.into_iter().filter_map(|(is, word)| is.then_some(word)).collect();
    card.rows.extend((!bare.is_empty()).then(|| format!("{holder}may be {}", bare.join(" or "))));
    for (site, at) in &targets.objects {
        card.edges.push((site.index(), format!("{holder}to {}", offsets(at.residue, at.modulus))));
    }
}

fn offsets(residue: i128, modulus: u64) -> String {
    match (residue, modulus) {
        (_, 0) => format!("byte {residue}"),
        (_, 1) => "any byte".into(),
        (0, _) => format!("byte {modulus}k"),
        _ => format!("byte {modulus}k+{residue}"),
    }
}

impl Layouts {
    pub fn chart(&self, program: &Program, pointers: &PointsTo) -> Chart {
        let is_data = |(site, _): &(SiteId, &Plan)| match program[*site].lifetime {
            Lifetime::Static(_) => true,
            _ => !pointers.objects[*site].extents.is_empty(),
        };
        let (plans, sites): (Vec<_>, PrimaryMap<SiteId, _>) =
            (self.plans.iter().filter(is_data).collect(), program.site_names());
        let cards = plans.iter().map(|&(site, plan)| {
            let mut card = Card {
                heading: format!("@{}", sites[site]),
                rows: vec![summary(plan)],
                edges: Vec::new(),
            };
            card.rows.extend(pointers.exposed.contains(&site).then(|| "has an address".into()));
            let mut leaves: Vec<_> = plan.shape.leaves.iter().map(|leaf| (leaf, true)).collect();
            leaves.extend(plan.shape.gaps.iter().map(|gap| (gap, false)));
            leaves.sort_by_key(|(leaf, _)| leaf.offset);
            for (leaf, is_kept) in leaves {
                card.rows.push(column(plan, leaf, is_kept));
                let held = leaf
                    .holds_pointers()
                    .then(|| pointers.contents(site, plan.shape.footprint(leaf)));
                for target in held.unwrap_or_default().objects.keys() {
                    let target = plans.binary_search_by_key(target, |&(site, _)| site);
                    card.edges.extend(
                        target.ok().map(|target| (target, format!("byte {}", leaf.offset))),
                    );
                }
            }
            card
        });
        Chart::new("object layouts", &program.sources, cards.collect())
    }
}

fn summary(plan: &Plan) -> String {
    let objects = match (plan.storage, plan.instances) {
        (Storage::Single, _) => "one object".into(),
        (Storage::Stacked, count) => format!("a stack of {count} objects"),
        (Storage::Pool { may_run_out: false }, count) => format!("{count} objects"),
        (Storage::Pool { may_run_out: true }, count) => format!("room for {count} objects"),
    };
    let is_fixed = plan.shape.extents.iter().all(|extent| matches!(extent, Extent::Fixed(_)));
    let (most, size) = (if is_fixed { "" } else { "up to " }, plan.shape.element_bytes);
    format!("{objects} of {most}{} x {size} bytes", plan.shape.capacity)
}

fn column(plan: &Plan, leaf: &Leaf, is_kept: bool) -> String {
    let dimensions: String = leaf.dimensions.iter().map(|one| format!("[{}]", one.count)).collect();
    let cell = match leaf.cell {
        _ if !is_kept => return format!("byte {}: padding{dimensions}, not kept", leaf.offset),
        Cell::Integer(scalar) => scalar.to_string(),
        Cell::Pointer => "ptr".into(),
        Cell::Mixed => "ptr or integer".into(),
    };
    let name = UniqueNames::default().identifier(&format!("{}{}", plan.name, leaf.path));
    format!("byte {}: {cell} {name}{dimensions}", leaf.offset)
}
