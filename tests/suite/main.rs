//! Tests of the library and the command, in one binary so that it is linked once.

mod agreement;
mod brute_force;
mod published;
mod reference;
mod support;
