//! Where a report goes, and who can read it there.

use crate::run::{Done, Scratch, command, run};
use std::fs::{self, File, Permissions};
use std::os::unix::fs::{MetadataExt, PermissionsExt, chown, symlink};
use std::path::Path;

const REPORT: &str = "report sample-data/district.csv --sims 10 --output";

fn is_a_report(path: impl AsRef<Path>) -> bool {
    fs::read_to_string(path).unwrap().ends_with("</html>")
}

#[test]
fn a_replaced_report_keeps_its_mode_owner_and_group() {
    let scratch = Scratch::new();
    for mode in [0o664, 0o600, 0o666] {
        let page = scratch.file("report.html", "old");
        // Only root may give a file away. Anyone else still tests the mode.
        let _ = chown(&page, Some(1234), Some(4321));
        fs::set_permissions(&page, Permissions::from_mode(mode)).unwrap();
        let rights = || {
            fs::metadata(&page)
                .map(|found| (found.mode(), found.uid(), found.gid()))
                .unwrap()
        };
        let before = rights();
        run(&format!("{REPORT} {page}")).said(&["written"]);
        assert!(is_a_report(&page));
        assert_eq!(rights(), before);
    }
}

#[test]
fn links_are_followed_and_stay_links() {
    let scratch = Scratch::new();
    let (latest, today) = (scratch.path("latest.html"), scratch.path("today.html"));
    symlink("today.html", &latest).unwrap();
    run(&format!("{REPORT} {}", latest.display())).said(&["written"]);
    assert!(latest.is_symlink() && is_a_report(&today));

    fs::write(&today, "old").unwrap();
    fs::hard_link(&today, scratch.path("other-name.html")).unwrap();
    run(&format!("{REPORT} {}", today.display())).said(&["written"]);
    assert!(is_a_report(scratch.path("other-name.html")));

    symlink("loop.html", scratch.path("loop.html")).unwrap();
    run(&format!("{REPORT} {}", scratch.path("loop.html").display())).refused(1, &["not written"]);
}

#[test]
fn standard_output_by_name_adds_to_a_log() {
    let scratch = Scratch::new();
    let log = scratch.file("log", "yesterday\n");
    let output = File::options().append(true).open(&log).unwrap();
    Done::of(command(&format!("{REPORT} /dev/stdout")).stdout(output)).said(&["written"]);
    assert!(
        fs::read_to_string(&log)
            .unwrap()
            .starts_with("yesterday\n<!DOCTYPE")
            && is_a_report(&log)
    );
}

#[test]
fn the_map_has_a_shape_for_each_region_and_lists_what_is_left() {
    let flags = "--boundaries sample-data/boundaries.geojson --alias Lakeside=Nowhere --output -";
    let output = command(&format!("report sample-data/state.csv {flags}"))
        .output()
        .unwrap();
    let page = String::from_utf8(output.stdout).unwrap();
    assert!(page.contains("<title>Glenrock: not known; no report</title></path>"));
    assert!(page.contains("1 region without a shape: Simulated / Lakeside."));
    run("report sample-data/state.csv --boundaries sample-data/state.csv --output -")
        .refused(1, &["cannot be read", "GeoJSON"]);
}
