use korselt::*;
fn main(){let a:Vec<String>=std::env::args().collect();let n=|s:&str|s.parse::<Natural>().unwrap().to_u128().unwrap();
let q=Query::new(a[1].parse().unwrap(),n(&a[2])..n(&a[3])).unwrap();let t=std::time::Instant::now();
let p=match std::env::var("V").as_deref(){Ok("2")=>VectorPath::Avx2,Ok("p")=>VectorPath::Portable,_=>VectorPath::fastest()};
println!("{} {:.3}",Runner::new().threads(1).vector_path(p).count(&q).unwrap().total(),t.elapsed().as_secs_f64());}
