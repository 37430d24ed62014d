//! Escape analysis. It takes the census of each allocation site while functions and scopes can
//! still be seen: how many objects are made there, and whether a pointer may outlive one.

use super::analysis::cycles::with_repetition;
use super::analysis::{CallGraph, PointsTo};
use crate::registry::{Pass, Transform, When};
use crate::settings::Settings;
use cranelift_entity::{EntitySet, SecondaryMap};
use ir_specs::mir::*;

pub(crate) const PASS: Pass = Pass {
    name: "escape",
    summary: "count the objects of each site, and find those that a pointer may outlive",
    when: When::Required,
    transform: Transform::Mir { run, after: &[Construct::Dispatch] },
};

fn run(program: &mut Program, settings: &Settings) {
    let calls = CallGraph::new(program);
    let empty = Census { births: Vec::new(), escapes: false, is_recursive: false, piles_up: false };
    let (mut census, mut homes) = (SecondaryMap::with_default(empty), SecondaryMap::new());
    for function in calls.functions() {
        let component = calls.component(function);
        for (statement, repeats) in with_repetition(&program[function].body) {
            if let Kind::Allocate(allocate) = &statement.kind {
                let (site, own) = (&program[allocate.site], &mut census[allocate.site]);
                own.births.push(component.runs.filter(|_| !repeats));
                if site.lifetime.is_local() {
                    own.is_recursive |= component.is_recursive;
                    own.piles_up |= site.is_block && (repeats || own.births.len() > 1);
                    homes[allocate.site] = Some(function);
                }
            }
        }
    }
    let has_frames = program.sites.values().any(|site| matches!(site.lifetime, Lifetime::Frame(_)));
    if has_frames && program.sites.values().any(|site| site.census.is_none()) {
        let escape = Escape { program, calls: &calls, homes };
        escape
            .escaping(&PointsTo::new(program, settings))
            .iter()
            .for_each(|site| census[site].escapes = true);
    }
    program.weak.clear();
    for (id, site) in &mut program.sites {
        site.census.get_or_insert_with(|| census[id].clone());
    }
}

struct Escape<'a> {
    program: &'a Program,
    calls: &'a CallGraph,
    /// The function whose activations hold each object.
    homes: SecondaryMap<SiteId, Option<FunctionId>>,
}

impl Escape<'_> {
    /// The sites of frames, judged by what may hold a pointer to them.
    fn escaping(&self, pointers: &PointsTo) -> EntitySet<SiteId> {
        let mut escaping = EntitySet::new();
        let mut judge = |site: SiteId, outlives: &dyn Fn(FunctionId, Scope) -> bool| {
            if let (Some(home), &Lifetime::Frame(scope)) =
                (self.homes[site], &self.program[site].lifetime)
            {
                escaping.extend(outlives(home, scope).then_some(site));
            }
        };
        for function in self.calls.functions() {
            let mut written = EntitySet::new();
            written.extend(walk(&self.program[function].body).flat_map(|one| one.kind.written()));
            // A caller's register can get the pointer only through a result or through memory, and
            // a parameter only from a call that ends sooner.
            for register in written.iter().filter(|one| !self.program.weak.contains(one)) {
                let own = self.program[register].scope;
                let is_result = self.program[function].result == Some(register);
                for &site in pointers.registers[register].objects.keys() {
                    judge(site, &|home, scope| {
                        own == Scope::Global || home == function && (is_result || own < scope)
                    });
                }
            }
        }
        for (holder, usage) in pointers.objects.iter() {
            for site in usage.referents() {
                judge(site, &|home, scope| !self.dies_first(holder, home, scope));
            }
        }
        escaping
    }

    /// Whether an object of `holder` cannot outlive one in a `scope` of the function `home`.
    fn dies_first(&self, holder: SiteId, home: FunctionId, scope: Scope) -> bool {
        let Some(owner) = self.homes[holder] else { return false };
        let own = match self.program[holder].lifetime {
            Lifetime::Frame(own) => own,
            _ => Scope::Statement,
        };
        let is_inside = owner == home && own >= scope && !self.calls.component(owner).is_recursive;
        is_inside || self.calls.rank(owner) < self.calls.rank(home)
    }
}
