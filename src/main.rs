//! x
fn main(){ let a:Vec<String>=std::env::args().collect(); let g=ipso::Game::open(&a[2]).unwrap(); let mut s=ipso::Solver::new(&g,g.settings(),a[4].parse().unwrap()).unwrap(); while s.step(){}; println!("{}",serde_json::to_string(&s.outcome()).unwrap());}
