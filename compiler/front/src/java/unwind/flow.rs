//! How far the exceptions of each class can get, along the call graph.

use super::{Call, Exceptions, Position, RegionId};
use crate::java::Java;
use crate::java::class::ClassId;
use cranelift_entity::SecondaryMap;
use ir_specs::ast::FunctionId;
use rustc_hash::FxHashSet;
use std::collections::BTreeSet;

/// Sites and calls go by their positions in [`Exceptions`].
#[derive(Default)]
pub(super) struct Flow {
    /// The sites whose exception may meet a handler.
    pub(super) handled: FxHashSet<usize>,
    /// The calls that an exception may come out of.
    pub(super) throwing: BTreeSet<usize>,
    /// The regions that one may get past, and the classes of those that do.
    pub(super) passed: FxHashSet<RegionId>,
    pub(super) passing: FxHashSet<ClassId>,
}

impl Java {
    pub(super) fn exception_flow(&self) -> Flow {
        let (Exceptions { regions, sites, calls, .. }, mut flow) =
            (&self.exceptions, Flow::default());
        let [mut calls_in, mut calls_of] =
            [(); 2].map(|()| SecondaryMap::<FunctionId, Vec<usize>>::new());
        for (number, call) in calls.iter().enumerate() {
            call.position.function.into_iter().for_each(|caller| calls_in[caller].push(number));
            calls_of[call.callee].push(number);
        }
        let under = |starts: &dyn Fn(&Call) -> bool| {
            let mut pending: Vec<FunctionId> =
                calls.iter().filter(|call| starts(call)).map(|call| call.callee).collect();
            let mut found = FxHashSet::default();
            while let Some(function) = pending.pop() {
                if found.insert(Some(function)) {
                    pending.extend(calls_in[function].iter().map(|&call| calls[call].callee));
                }
            }
            found
        };
        let under_any = under(&|call| call.position.region.is_some());
        let is_guarded = |position: Position| {
            position.region.is_some() || under_any.contains(&position.function)
        };
        let thrown =
            sites.iter().filter(|site| is_guarded(site.position)).flat_map(|site| &site.classes);
        for class in thrown.copied().collect::<BTreeSet<ClassId>>() {
            let stops = |position: Position| {
                self.regions_around(position)
                    .any(|region| regions[region].caught.is_none() || self.catches(region, class))
            };
            // What leaves a class initialiser turns into an error of another class.
            let under_handler =
                under(&|call| stops(call.position) || call.is_sealed && is_guarded(call.position));
            let (mut pending, mut left) = (Vec::new(), FxHashSet::default());
            for (number, site) in
                sites.iter().enumerate().filter(|(_, site)| site.classes.contains(&class))
            {
                let can_meet =
                    stops(site.position) || under_handler.contains(&site.position.function);
                // The classes of one site all go the same way.
                if can_meet || site.classes.len() > 1 && is_guarded(site.position) {
                    flow.handled.insert(number);
                    pending.push(site.position);
                }
            }
            'positions: while let Some(position) = pending.pop() {
                for region in self.regions_around(position) {
                    if self.catches(region, class) {
                        continue 'positions;
                    }
                    flow.passed.insert(region);
                    flow.passing.insert(class);
                }
                let function = position.function.filter(|&function| left.insert(function));
                for &call in function.iter().flat_map(|&function| &calls_of[function]) {
                    if is_guarded(calls[call].position) {
                        flow.throwing.insert(call);
                        pending
                            .extend(Some(calls[call].position).filter(|_| !calls[call].is_sealed));
                    }
                }
            }
        }
        flow
    }

    /// The regions around `position` in its function, from the inside.
    fn regions_around(&self, position: Position) -> impl Iterator<Item = RegionId> {
        std::iter::successors(position.region, |&region| {
            self.exceptions.regions[region].position.region
        })
    }

    fn catches(&self, region: RegionId, class: ClassId) -> bool {
        let mut caught = self.exceptions.regions[region].caught.iter().flatten();
        caught.any(|&caught| self.classes.inherits(class, caught))
    }
}
