//! How the objects of each site are stored: their columns, how many there is room for, and their tags.

use super::PointsTo;
use super::leaves::Leaf;
use super::offsets::Footprint;
pub(in crate::mir) use super::shape::{Extent, Shape};
use crate::settings::Settings;
use cranelift_entity::PrimaryMap;
use ir_specs::diagnostic::Diagnostic;
use ir_specs::mir::{Lifetime, Program, SiteId};
use ir_specs::origin::CheckKind;
use ir_specs::value::MAX_LENGTH;

/// A place that allocates at most this often gets room for all its objects.
const FEW_LIVES: u64 = 32;

#[derive(Debug)]
pub struct Layouts {
    pub(in crate::mir) plans: PrimaryMap<SiteId, Plan>,
}

#[derive(Debug)]
pub(in crate::mir) struct Plan {
    pub name: String,
    pub shape: Shape,
    pub storage: Storage,
    pub instances: u64,
    /// The tag of the first instance; the others follow. Zero if nothing needs one.
    pub first_tag: u64,
    /// Whether it matters that a life has ended.
    pub is_mortal: bool,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(in crate::mir) enum Storage {
    Single,
    /// One instance for each depth of recursion.
    Stacked,
    /// A new instance for each life, so that an old pointer never comes to mean a new object.
    Pool {
        may_run_out: bool,
    },
}

impl Layouts {
    pub fn new(program: &Program, pointers: &PointsTo, settings: &Settings) -> Self {
        let mut next_tag = 1;
        let plans = program.sites.keys().map(|site| {
            let mut plan = Plan::new(program, pointers, settings, site);
            if pointers.objects[site].is_addressed || plan.instances > 1 {
                plan.first_tag = next_tag;
                next_tag += plan.instances;
            }
            plan
        });
        let mut layouts = Self { plans: plans.collect() };
        while layouts.keep_what_is_copied(pointers) {}
        layouts
    }

    /// Whether some block is longer than its columns, so that `core` has runs that `mir` lacks.
    pub fn has_tails(&self) -> bool {
        self.plans.values().any(|plan| plan.shape.tail > 0)
    }

    /// Bits that are copied to where they are kept must be kept too. Says whether any were new.
    fn keep_what_is_copied(&mut self, pointers: &PointsTo) -> bool {
        let mut has_changed = false;
        for [sources, targets] in &pointers.copies {
            let is_kept = |&(site, at): &(SiteId, Footprint)| {
                let shape = &self.plans[site].shape;
                let keeps = |leaf: &Leaf| !leaf.is_narrow() && shape.footprint(leaf).overlaps(at);
                shape.leaves.iter().any(keeps)
            };
            let is_narrow = |&(site, at): &(SiteId, Footprint)| {
                let shape = &self.plans[site].shape;
                shape.leaves.iter().any(|leaf| shape.footprint(leaf).overlaps(at))
            };
            // The low bits of a narrow cell need a source, but no wider one.
            let (widens, matters) = (targets.iter().any(is_kept), targets.iter().any(is_narrow));
            for &(site, at) in sources.iter().filter(|_| matters) {
                has_changed |= self.plans[site].shape.keep(at, |_| widens);
            }
        }
        has_changed
    }
}

impl Plan {
    fn new(program: &Program, pointers: &PointsTo, settings: &Settings, id: SiteId) -> Self {
        let (site, usage, census) = (&program[id], &pointers.objects[id], program[id].census());
        let is_on = |kind| program.checks.contains(&kind);
        let escapes = census.escapes && site.lifetime != Lifetime::Temporary;
        let population = site.population.map(|count| {
            let count = program.fold(count, Some(settings.array_size));
            count.and_then(|count| u64::try_from(count).ok()).unwrap_or(u64::MAX)
        });
        let (storage, instances) = match (&site.lifetime, population) {
            (Lifetime::Static(_) | Lifetime::Code, _) => (Storage::Single, 1),
            (_, Some(count)) => (Storage::Pool { may_run_out: false }, count.max(1)),
            (own, _)
                if !own.is_local() || census.piles_up || escapes && is_on(CheckKind::Pointer) =>
            {
                pool(&census.births, settings)
            }
            _ => match program.depth.filter(|_| census.is_recursive) {
                Some(depth) => (Storage::Stacked, u64::from(depth) + 1),
                None => (Storage::Single, 1),
            },
        };
        let is_mortal = match site.lifetime {
            Lifetime::Heap => usage.is_freed || is_on(CheckKind::Leak),
            Lifetime::Frame(_) if is_on(CheckKind::Leak) && !usage.referents().is_empty() => true,
            Lifetime::Frame(_) | Lifetime::Temporary => escapes || pointers.exposed.contains(&id),
            Lifetime::Static(_) | Lifetime::Code | Lifetime::Forever => false,
        };
        let shape = Shape::new(program, usage, settings, id);
        let name = shape.record.clone().unwrap_or_else(|| site.name.clone());
        let mut plan = Self { name, shape, storage, instances, first_tag: 0, is_mortal };
        if !plan.fit_arrays(is_on(CheckKind::Leak)) {
            let help = format!("an array holds at most {MAX_LENGTH} elements");
            let refusal = Diagnostic::error(site.span, format!("`{}` is too large", plan.name));
            plan.shape.give_up(refusal.with_help(help));
            plan.instances = 1;
        }
        if site.is_growing {
            plan.shape.extents = vec![Extent::Fixed(plan.shape.most_grains())];
        }
        plan
    }

    /// Gives up instances or elements until every column fits an array, if that can be done.
    fn fit_arrays(&mut self, finds_leaks: bool) -> bool {
        let (room, shape) = (self.shape.room(), &mut self.shape);
        let may_run_out = self.storage == (Storage::Pool { may_run_out: true });
        if !shape.is_fixed() {
            if may_run_out {
                self.instances = self.instances.min(room.isqrt().max(room / shape.capacity)).max(1);
            }
            shape.shorten(room / self.instances, finds_leaks);
        }
        if may_run_out {
            self.instances = self.instances.min(room / shape.capacity).max(1);
        }
        shape.capacity.saturating_mul(self.instances) <= room
    }
}

fn pool(births: &[Option<u64>], settings: &Settings) -> (Storage, u64) {
    let limit = u64::from(settings.capacity.heap_objects).max(1);
    let room = |births: &Option<u64>| match *births {
        Some(few @ ..=FEW_LIVES) => few,
        many => many.map_or(limit, |many| many.min(limit)),
    };
    let instances: u64 = births.iter().map(room).sum();
    match births.iter().any(|births| Some(room(births)) != *births) {
        false if instances <= 1 => (Storage::Single, 1),
        may_run_out => (Storage::Pool { may_run_out }, instances),
    }
}
