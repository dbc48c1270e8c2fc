//! Sketches, sweeps and intersections through the command.

use std::f64::consts::PI;

use crate::support::{Folder, assert_near};

#[test]
fn a_thread_joins_the_rod_that_it_lies_on() {
    let folder = Folder::with_script(
        "cylinder(10, 9) + rect(2, 1).translate(10, 1).revolve(2 * 360, pitch: 3)",
    );
    let [part] = &folder.parts(&["part.geo"])[..] else {
        panic!("there should be one part")
    };
    assert_near(&part["volume"], 900.0 * PI + 2.0 * 2.0 * 22.0 * PI, 0.1);
    assert_eq!([&part["bodies"], &part["genus"], &part["faces"]], [1, 0, 8]);
}

#[test]
fn intersections_do_not_depend_on_the_tolerance() {
    let script = "let rod = cylinder(5, 30, center: true)
        assert_near(intersections(segment([3, -9, 1], [3, 9, 1]), rod), [[3, -4, 1], [3, 4, 1]])
        let grazing = segment([4.999, -9, 1], [4.999, 9, 1])
        assert_near(intersections(grazing, rod)[1].y, sqrt(25 - 4.999 ^ 2))
        assert_near(rod.section(plane([0, 0, 0], [0, 3, 4])).area(), 25 * PI / 0.8)
        rod";
    for tolerance in ["1", "0.002"] {
        assert_eq!(
            Folder::with_script(script)
                .parts(&["part.geo", "--tolerance", tolerance])
                .len(),
            1
        );
    }
}
