use super::*;
use crate::testing::layout;

#[test]
fn masks_name_their_layouts_and_the_first_is_written() {
    let masks: [(&str, &[u32]); 14] = [
        ("mono", &[0x4]),
        ("stereo", &[0x3]),
        ("3/0", &[0x7]),
        ("2/1", &[0x103]),
        ("3/1", &[0x107]),
        ("quad", &[0x33, 0x603]),
        ("5.0", &[0x37, 0x607]),
        ("5.1", &[0x3F, 0x60F]),
        ("6.1", &[0x13F, 0x70F]),
        ("7.1", &[0x63F]),
        ("sdds", &[0xFF]),
        ("5.1.4", &[0x2D03F]),
        ("7.1.4", &[0x2D63F]),
        ("9.1.4", &[0x2D6FF]),
    ];
    for (name, masks) in masks {
        let expected = layout(name);
        assert_eq!(expected.mask(), masks[0], "{name}");
        for &mask in masks {
            let read = Layout::from_mask(mask, expected.channels()).unwrap();
            assert_eq!(read.in_wav_order(), expected, "{name}");
        }
    }
}

#[test]
fn every_named_layout_survives_its_mask() {
    for layout in NamedLayout::all().map(NamedLayout::layout) {
        assert_eq!(layout.in_wav_order(), layout);
        assert_eq!(Layout::from_mask(layout.mask(), layout.channels()), Some(layout));
    }
}

#[test]
fn side_flagged_six_one_has_its_centre_surround_first() {
    assert_eq!(Layout::from_mask(0x70F, 7).unwrap().speakers(), [L, R, C, Lfe, Cs, Ls, Rs]);
}

#[test]
fn masks_that_do_not_name_every_channel_give_no_layout() {
    for (mask, channels) in [(0, 4), (0x3, 4), (0x3F, 5), (0x803, 3), (u32::MAX, 16)] {
        assert_eq!(Layout::from_mask(mask, channels), None, "{mask:#x}");
    }
}

#[test]
fn orders_match_their_tools() {
    let orders = [
        ("5.1", Order::Smpte, Some("L R C LFE Ls Rs")),
        ("5.1", Order::Film, Some("L C R Ls Rs LFE")),
        ("5.1", Order::Dts, Some("L R Ls Rs C LFE")),
        ("5.1", Order::Aac, Some("C L R Ls Rs LFE")),
        ("7.1", Order::Wav, Some("L R C LFE Lrs Rrs Ls Rs")),
        ("7.1", Order::Smpte, Some("L R C LFE Ls Rs Lrs Rrs")),
        ("7.1", Order::Film, Some("L C R Ls Rs Lrs Rrs LFE")),
        ("7.1", Order::Dts, None),
        ("7.1", Order::Aac, None),
    ];
    for (name, order, expected) in orders {
        let ordered = layout(name).in_order(order).map(|layout| format!("{layout:?}"));
        assert_eq!(ordered.as_deref(), expected, "{name} {order:?}");
    }
}

#[test]
fn mono_surround_is_not_a_subwoofer() {
    assert_eq!(layout("2/1").speakers(), [L, R, Cs]);
    assert_eq!(layout(" 2,1").speakers(), [L, R, Lfe]);
}

#[test]
fn a_speaker_stands_once() {
    assert_eq!(Layout::new(&[L, R, L]), None);
    assert_eq!(Layout::new(&[]), None);
    assert_eq!(Layout::new(&Speaker::ALL), None);
}
