//! The solvers, one to a file.

pub mod box_work;
pub mod branch_and_bound;
pub mod cliff_retreat;
pub mod descent;
pub mod exposure;
pub mod local_search;
pub mod nelder_mead;
pub mod proof_tree;
pub mod random_local_search;
pub mod rival_survey;
pub mod scatter;
pub mod sweep;
