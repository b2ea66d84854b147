//! Input past each stated limit is refused, under caps on memory and processor time.

use crate::run::{BINARY, Done, Scratch, daily, day};
use std::io::Write;
use std::process::Command;

pub fn capped(arguments: &str) -> Done {
    let script = format!("ulimit -v 700000; ulimit -t 20; exec {BINARY} {arguments} --no-config");
    Done::of(
        Command::new("sh")
            .args(["-c", &script])
            .env("RAYON_NUM_THREADS", "2")
            .env("MALLOC_ARENA_MAX", "1"),
    )
}

#[test]
fn oversized_files_are_refused() {
    let mut member = flate2::write::GzEncoder::new(Vec::new(), Default::default());
    member
        .write_all(&b"2024-01-01,1\n".repeat(1 << 20))
        .unwrap();
    let regions = |count: usize, last: usize| {
        (0..count)
            .map(|i| format!("{},r{i},1\n", day(i % last)))
            .collect::<String>()
    };
    let files: [(Vec<u8>, &str); 8] = [
        (member.finish().unwrap().repeat(400), "512 MB"),
        (vec![b'x'; 30 << 20], "line's length"),
        ("c,".repeat(1_000_000).into(), "columns"),
        ("c,".repeat(30_000).into(), "number of columns"),
        (
            format!("date,note,new_cases\n2024-01-01,{},1\n", "x".repeat(40_000)).into(),
            "cell's length",
        ),
        (
            "date,new_cases\n1700-01-01,5\n2024-01-01,3\n".into(),
            "number of days",
        ),
        (
            format!("date,region,new_cases\n{}", regions(60_000, 1)).into(),
            "number of regions",
        ),
        (
            format!("date,region,new_cases\n{}", regions(40_000, 700)).into(),
            "regions times",
        ),
    ];
    let scratch = Scratch::new();
    for (contents, cause) in files {
        capped(&format!("status {}", scratch.file("cases.csv", contents)))
            .refused(1, &["limit", cause]);
    }
    std::fs::File::create(scratch.path("sparse.csv"))
        .unwrap()
        .set_len(5 << 30)
        .unwrap();
    capped(&format!("status {}", scratch.path("sparse.csv").display())).refused(1, &["512 MB"]);
}

#[test]
fn absurd_simulations_are_refused() {
    let scratch = Scratch::new();
    let cases = scratch.file("cases.csv", daily([5; 20]));
    for flags in [
        "--sims 4000000000",
        "--days 100000",
        "--sims 100000 --days 365",
        "--sims 0",
    ] {
        capped(&format!("forecast {cases} {flags}")).refused(2, &["limit"]);
    }
}
