//! Every operation on every small tree, with every present and absent key, against the model.
//!
//! Only `Always` takes each shape as it is. The other policies keep its root, and balance the rest.

use crate::catalogue::{INSERTIONS, REMOVALS, Recipe, SEARCHES, VARIANTS, WHOLE_TREE};
use crate::kit::Form;
use crate::rig::{Site, TREE, sites};
use crate::shapes;

/// Says whether the site has the operation.
fn try_one(site: Site, preorder: &[u32], recipe: Recipe, key: u32, turn: usize) -> bool {
    let is_settled = site.subject.is_adaptive() && !turn.is_multiple_of(3);
    let mut rig = if is_settled { site.settled(preorder) } else { site.shaped(preorder) };
    rig.world.form = if turn % 5 < 2 { Form::Other } else { Form::Plain };
    let op = recipe(&mut rig, key);
    rig.allows(&op).then(|| rig.step(op)).is_some()
}

/// A tree of up to 4 nodes is tried with every link kind and policy. For larger ones they take turns.
fn on_every_tree(most: u32, recipes: &[Recipe], every_key: bool) {
    let (sites, mut turn) = (sites(TREE), 0);
    for preorder in shapes::every_tree(most) {
        for key in 0..=if every_key { 2 * preorder.len() as u32 } else { 0 } {
            turn += 1;
            for (index, &recipe) in recipes.iter().enumerate() {
                let turns = (turn + index..).take(sites.len());
                let tried = turns
                    .filter(|&at| try_one(sites[at % sites.len()], &preorder, recipe, key, at));
                assert!(tried.take(if preorder.len() <= 4 { sites.len() } else { 1 }).count() > 0);
            }
        }
    }
}

#[test]
#[cfg_attr(miri, ignore = "slow")]
fn searches_are_right_on_every_tree_of_up_to_eight() {
    on_every_tree(8, SEARCHES, true);
}

#[test]
fn insertions_are_right_on_every_tree_of_up_to_eight() {
    on_every_tree(8, INSERTIONS, true);
}

#[test]
#[cfg_attr(miri, ignore = "slow")]
fn removals_are_right_on_every_tree_of_up_to_eight() {
    on_every_tree(8, REMOVALS, true);
}

#[test]
#[cfg_attr(miri, ignore = "slow")]
fn whole_tree_operations_are_right_on_every_tree_of_up_to_eight() {
    on_every_tree(8, WHOLE_TREE, false);
}

#[test]
#[cfg_attr(miri, ignore = "slow")]
fn variants_of_those_are_right_on_every_tree_of_up_to_six() {
    on_every_tree(6, VARIANTS, true);
}
