mod definitions;
mod families;
mod files;
mod fuzz;
mod helpers;
mod input;
mod refusals;
mod tables;
