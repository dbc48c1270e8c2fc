//! Whole parts against known answers.

use serde_json::Value;

use crate::support::{Folder, files_under, project};

/// Each script in `tests/parts` has an `// expect:` line, from a closed form or from Open CASCADE.
#[test]
fn parts_have_their_known_measures() {
    let (folder, scripts) = (Folder::empty(), files_under(&project("tests/parts")));
    assert!(scripts.len() > 50);
    let mut faults = Vec::new();
    for script in scripts {
        let text = std::fs::read_to_string(&script).unwrap();
        let expected: Value = serde_json::from_str(
            text.lines()
                .find_map(|line| line.strip_prefix("// expect: "))
                .unwrap(),
        )
        .unwrap();
        let found = &folder.parts(&[script.to_str().unwrap()])[0];
        for (key, wanted) in expected.as_object().unwrap() {
            let (wanted, found) = (wanted.as_f64().unwrap(), found[key].as_f64().unwrap());
            if (found - wanted).abs() > 1e-4 * wanted {
                faults.push(format!(
                    "{}: {key} is {found}, not {wanted}",
                    script.display()
                ));
            }
        }
    }
    assert!(faults.is_empty(), "{}", faults.join("\n"));
}
