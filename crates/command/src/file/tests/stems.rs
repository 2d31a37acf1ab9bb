use std::path::Path;

use bs775_core::layout::Layout;

use super::super::stems::{group_stems, layout};

/// The speakers of files named `pattern` with each of `names` for its star, or the refusal.
fn named(pattern: &str, names: &str, from: Option<&str>) -> String {
    let names: Vec<_> = names.split(',').map(|name| pattern.replace('*', name)).collect();
    let paths: Vec<_> = names.iter().map(Path::new).collect();
    match layout(&paths, from.and_then(Layout::named)) {
        Ok(layout) => layout.map_or("as given".into(), |layout| format!("{layout:?}")),
        Err(reason) => reason,
    }
}

#[test]
fn the_usual_names_are_known() {
    for pattern in [
        "Mix.*.wav",
        "a/Plan C_*_v2.WAV",
        "Left Behind 5.1 (*) L1.aif",
        "*.flac",
        "Mix*",
        "混音*.wav",
        "*声道.wav",
    ] {
        for names in [
            "L,R,C,LFE,Ls,Rs",
            "FL,FR,FC,LFE,BL,BR",
            "FL,FR,FC,LFE,SL,SR",
            "L,R,C,Lf,Ls,Rs",
            "L,R,C,LFE,L_Surround,R_Surround",
            "L,R,C,LFE,Surround_L,Surround_R",
            "L,R,C,LFE,Lr,Rr",
            "L,R,C,LFE,LSurr,RSurr",
            "L Front,R Front,C,LFE,L Rear,R Rear",
            "Lf,Rf,C,Sub,LS,RS",
            "Left,Right,Center,Lfe,Left Surround,Right Surround",
        ] {
            assert_eq!(named(pattern, names, None), "L R C LFE Ls Rs", "{pattern}: {names}");
        }
    }
    assert_eq!(named("mix_*.wav", "01_rs,02_lfe,03_c,04_l,05_ls,06_r", None), "Rs LFE C L Ls R");
    assert_eq!(named("Show_*.wav", "Ro,Lo", None), "R L");
    for surrounds in ["Lss,Rss,Lrs,Rrs", "Ls,Rs,Lsr,Rsr", "SL,SR,BL,BR", "Sl,Sr,Ls,Rs"] {
        let names = format!("L,R,C,LFE,{surrounds}");
        assert_eq!(named("Mix.*.wav", &names, None), "L R C LFE Ls Rs Lrs Rrs", "{surrounds}");
    }
}

#[test]
fn what_is_missing_doubled_or_unnamed_is_said() {
    for (names, from, expected) in [
        ("L,R,C,LFE,Ls", None, "Rs missing for 5.1"),
        ("L,R,LFE,Ls,Rs", None, "C missing for 5.1; if that is meant, add --from 2/2.1"),
        ("L,R,LFE,Ls,Rs", Some("2/2.1"), "L R LFE Ls Rs"),
        ("L,R,C,Ls,Rs", Some("5.1"), "LFE missing for 5.1"),
        ("L,R,C,LFE,Lrs,Rrs", None, "Ls, Rs missing for 7.1"),
        ("L,R,C", Some("stereo"), "stereo has no C"),
        ("L,R,Left", None, "L is doubled: m.L.wav and m.Left.wav"),
        ("L,L", None, "L is doubled"),
        ("L,R,Boom", Some("lcr"), "m.Boom.wav does not tell its channel"),
        ("1,2,3", None, "--from"),
        ("1,2,3", Some("lcr"), "as given"),
    ] {
        super::assert_has(&named("m.*.wav", names, from), expected);
    }
}

#[test]
fn a_folder_sorts_into_sets_of_stems_and_single_files() {
    let names = "E2.R.wav E1 Left Surround.wav E1.L.wav E2.L.wav E1 Plan C.wav E1.wav old/E1.R.wav";
    let paths = names.split_inclusive(".wav").map(|name| name.trim().into()).collect();
    let groups = group_stems(paths, |path| path != Path::new("E1 Plan C.wav"));
    let groups: Vec<Vec<_>> =
        groups.iter().map(|it| it.iter().map(|path| path.to_str().unwrap()).collect()).collect();
    let expected: [&[&str]; 5] = [
        &["E1 Left Surround.wav", "E1.L.wav"],
        &["E1 Plan C.wav"],
        &["E1.wav"],
        &["E2.L.wav", "E2.R.wav"],
        &["old/E1.R.wav"],
    ];
    assert_eq!(groups, expected);
}
