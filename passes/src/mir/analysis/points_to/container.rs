//! Casts after arithmetic on bytes, as in `container_of` with an offset that is known only at run time.
//!
//! Such a pointer may have any offset, so each field would seem to hold every pointer of its object.
//! Unless the analysis is thorough, a cast to a record is taken to land on one, where the object has
//! any. A run in which it does not ends at a check, and the verifier starts again.

use super::flow::Flow;
use crate::mir::analysis::offsets::Congruence;
use crate::mir::analysis::targets::Targets;
use ir_specs::mir::{Expr, Layout, LayoutId, Lifetime, Program, SiteId};
use std::rc::Rc;

impl Flow<'_> {
    /// Narrows `targets` as the `cast` to `view` is taken to, and notes what a run must check.
    pub(super) fn land(&mut self, cast: Expr, view: LayoutId, targets: &mut Rc<Targets>) {
        if self.is_thorough || !matches!(self.program[view], Layout::Record { .. }) {
            return;
        }
        let lost = targets.objects.iter().filter(|(_, offsets)| offsets.modulus == 1);
        let found = lost.filter_map(|(&site, _)| Some((site, self.places_in(site, view)?)));
        let found: Vec<_> = found.filter(|(_, offsets)| offsets.modulus != 1).collect();
        if !found.is_empty() {
            Rc::make_mut(targets).objects.extend(found.iter().copied());
            self.known.landings.insert(cast, found);
        }
    }

    fn places_in(&self, site: SiteId, part: LayoutId) -> Option<Congruence> {
        let (program, element) = (self.program, self.program[site].element?);
        let fixed = match &program[site].lifetime {
            Lifetime::Static(extents) => &extents[..],
            _ => &[],
        };
        let mut extents = self.known.objects[site].extents.iter().flatten().chain(fixed);
        let is_lone = extents.all(|&extent| program.fold(extent, None) == Some(1));
        let rows = Congruence::multiples(if is_lone { 0 } else { program.bytes(element) });
        Some(places_of(program, part, element)?.plus(rows))
    }
}

/// Where a `part` lies in a `whole`.
fn places_of(program: &Program, part: LayoutId, whole: LayoutId) -> Option<Congruence> {
    match program[whole] {
        _ if part == whole => Some(Congruence::default()),
        Layout::Array(element, _) => Some(
            places_of(program, part, element)?.plus(Congruence::multiples(program.bytes(element))),
        ),
        Layout::Record { ref fields, .. } => {
            let each = fields.iter().filter_map(|field| {
                Some(
                    places_of(program, part, field.layout)?.plus(Congruence::exactly(field.offset)),
                )
            });
            each.reduce(Congruence::join)
        }
        _ => None,
    }
}
