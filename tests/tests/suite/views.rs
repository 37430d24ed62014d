//! Pictures, and the HTML report.

use crate::{psqc, search_in};
use psqc_tests::command::{Scratch, run};
use serde_json::Value;

#[test]
fn svg_comes_from_graphviz_or_says_how_to_get_it() {
    let (scratch, mut command) = search_in();
    run(command.args(["--emit=cfg", "-ocfg.svg"])).success();
    assert!(scratch.read("cfg.svg").contains("<svg"));
    let refused = run(command.env("PATH", scratch.directory()));
    assert!(refused.code == Some(2) && refused.stderr.contains("graphviz"), "{}", refused.stderr);
    assert!(scratch.read("cfg.svg").contains("<svg"));
}

#[test]
fn the_path_counts_the_rounds_of_a_loop() {
    let scratch = Scratch::default();
    let file = scratch.write(
        "a.psq",
        "int main() { int i = 0; while (i < 5 && nondet()) i++; assert(i != 3); return 0; }",
    );
    let dot = run(psqc().args(["--emit=cfg", "--format=dot", "--mark-path"]).arg(file)).success();
    assert!(dot.contains("×3") && dot.matches("the run fails here").count() == 1, "{dot}");
}

#[test]
fn a_cone_leaves_out_what_only_other_checks_need() {
    let scratch = Scratch::default();
    let file = scratch.write(
        "a.psq",
        "int main() { int left; int right;\nwhile (nondet()) { left ^= 1; right ^= 2; }
         if (nondet()) assert(left != 1);\nelse assert(right != 1); return 0; }",
    );
    for stage in ["--emit=netlist", "--emit=aig"] {
        let cut = |output| run(psqc().args(["--width=4", stage, "--cone", output]).arg(&file));
        let text = cut("assert@3").success();
        assert!(text.contains("left") && !text.contains("right"), "{text}");
        assert!(cut("assert").stderr.contains("its outputs are assert@3, assert@4"));
    }
}

#[test]
fn the_report_ties_each_stage_to_the_source_and_keeps_text_as_text() {
    let scratch = Scratch::default();
    let program = "// </script><img src=x> \u{1}0:0\u{2}\nint main() {\nint n;\nn ^= 5;\nassert(n != 2);\nreturn 0; }";
    scratch.write("<b>.psq", program);
    let verified = run(psqc().current_dir(scratch.directory()).args(["--html=a.html", "<b>.psq"]));
    assert_eq!(verified.code, Some(10));
    let page = scratch.read("a.html");
    assert!(!page.contains("<img") && !page.contains("<b>") && !page.contains("://"));
    let data = page.split_once("id=\"data\">").unwrap().1.split_once("</script>").unwrap().0;
    let data: Value = serde_json::from_str(data).unwrap();
    assert_eq!(data["files"][0]["text"], program);
    assert_eq!((&data["failure"], &data["checks"][0][1]), (&"0:5".into(), &"violated".into()));
    for stage in &data["stages"].as_array().unwrap()[..4] {
        let [rows, places] = ["rows", "places"].map(|key| stage[key].as_array().unwrap());
        let mut became = rows.iter().zip(places).filter(|(_, place)| *place == "0:4");
        assert!(became.any(|(row, _)| row.as_str().unwrap().contains('^')), "{stage}");
    }
    assert_eq!(data["stages"][2]["names"]["0:5"][0], "assert@5");
    assert!(data["stages"][6]["rows"].to_string().contains("output assert@5"));
}
