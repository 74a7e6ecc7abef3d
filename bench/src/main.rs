//! Solves one problem several times in one process, as the peers' drivers do, and prints the best time as JSON.

use std::error::Error;

use verispline_formats::Query;
use verispline_kernel::Limits;

/// Repeating stops once this many seconds are spent.
const ENOUGH: f64 = 3.0;

fn main() -> Result<(), Box<dyn Error>> {
    let arguments: Vec<String> = std::env::args().skip(1).collect();
    let [file, backend, threads, repeats] = &arguments[..] else {
        return Err("usage: verispline-bench FILE BACKEND THREADS REPEATS".into());
    };
    let (query, backend, repeats) = (Query::read(file)?, backend.parse()?, repeats.parse::<usize>()?);
    let pool = rayon::ThreadPoolBuilder::new().num_threads(threads.parse()?).build()?;
    let mut times: Vec<f64> = Vec::new();
    let (status, branches) = loop {
        let outcome = pool.install(|| query.run(backend, Limits::default()))?;
        times.push(outcome.seconds);
        if times.len() >= repeats || times.iter().sum::<f64>() > ENOUGH {
            break (outcome.status(), outcome.answer.branches.len());
        }
    };
    let best = times.into_iter().fold(f64::INFINITY, f64::min);
    println!(r#"{{"status": "{status}", "branches": {branches}, "seconds": {best:e}}}"#);
    Ok(())
}
