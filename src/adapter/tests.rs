use bs775_core::layout::{Layout, NamedLayout};

use super::buses::Bus;

fn speakers(arrangement: u64) -> Option<String> {
    Bus::of_arrangement(arrangement, Layout::FIVE_ONE).map(|bus| format!("{:?}", bus.layout()))
}

/// The arrangements are the SDK's constants, named beside them.
#[test]
fn vst3_arrangements_name_their_speakers() {
    let arrangements = [
        (0x8_0000, "C"),                                             // kMono
        (0x33, "L R Ls Rs"),                                         // k40Music
        (0x107, "L R C Cs"),                                         // k40Cine
        (0x3F, "L R C LFE Ls Rs"),                                   // k51
        (0x137, "L R C Ls Rs Cs"),                                   // k60Cine
        (0x633, "L R Lrs Rrs Ls Rs"),                                // k60Music
        (0x63F, "L R C LFE Lrs Rrs Ls Rs"),                          // k71Music
        (0xC00_003F, "L R C LFE Ls Rs Lrs Rrs"),                     // k71CineFullRear
        (0x503F, "L R C LFE Ls Rs Ltf Rtf"),                         // k51_2
        (0x300_063F, "L R C LFE Lrs Rrs Ls Rs Lts Rts"),             // k71_2
        (0x2_D63F, "L R C LFE Lrs Rrs Ls Rs Ltf Rtf Ltr Rtr"),       // k71_4
        (0x2_D6FF, "L R C LFE Lrs Rrs Lw Rw Ls Rs Ltf Rtf Ltr Rtr"), // k91_4
        (0x1800_0000_0302_D63F, "L R C LFE Lrs Rrs Ls Rs Ltf Rtf Ltr Rtr Lts Rts Lw Rw"), // k91_6_W
    ];
    for (arrangement, expected) in arrangements {
        assert_eq!(speakers(arrangement).as_deref(), Some(expected), "{arrangement:#x}");
    }
}

#[test]
fn a_bare_count_of_channels_is_the_default_or_the_usual_layout() {
    let counts = [
        (1, "5.1", "mono"),
        (5, "5.1", "5.0"),
        (12, "5.1", "7.1.4"),
        (8, "7.1", "7.1"),
        (8, "5.1", "7.1"),
        (4, "quad", "quad"),
        (6, "7.1", "5.1"),
    ];
    for (channels, default, expected) in counts {
        let bus =
            Bus::of_arrangement((1 << channels) - 1, Layout::named(default).unwrap()).unwrap();
        assert_eq!(Some(bus.layout()), Layout::named(expected));
        assert!(bus.positions().iter().copied().eq(0..channels));
    }
    // What JUCE sends for twelve discrete channels, and for ten, which may be 5.1.4 or 7.1.2.
    assert_eq!(speakers(0x7F_F008_0000), speakers(0x2_D63F));
    assert_eq!(speakers(0x1F_F008_0000), None);
}

#[test]
fn what_cannot_be_named_or_folded_is_refused() {
    let refused = [
        (0, "no channels"),
        (0xF0_0000, "first-order ambisonics"),
        (0x10_0000, "the ambisonic W alone"),
        (0x30, "surrounds without a front"),
        (0x8, "an LFE alone"),
        (0x17, "one surround of a pair"),
        (0x93F, "a top centre"),
        (0x1_8000_003F, "the proximity pair of k71Proximity"),
        (0x8_0003, "mono beside stereo"),
        (u64::MAX, "everything"),
    ];
    for (arrangement, what) in refused {
        assert_eq!(speakers(arrangement), None, "{what}");
    }
    assert_eq!(Bus::new(&[0, 1, 0]), None, "a speaker twice");
}

#[test]
fn every_named_layout_is_a_bus() {
    for layout in NamedLayout::all().map(NamedLayout::layout) {
        assert_eq!(Bus::of(layout).map(|bus| bus.layout()), Some(layout));
    }
}
