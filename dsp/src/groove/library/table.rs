//! Written by `cargo xtask train grooves`.

use super::Preset;

pub(super) const PRESETS: &[Preset] = &[
    Preset { name: "Afro-Cuban calypso 108", take: "drummer1_session3_17_afrocuban-calypso_108_beat_4-4.mid", steps: &[
        (4, 84, false), (-7, 36, false), (7, 70, false), (-4, 80, false),
        (-3, 75, false), (-11, 39, false), (-4, 98, false), (-11, 28, false),
        (4, 75, false), (1, 46, false), (3, 73, false), (-5, 80, false),
        (-5, 75, false), (-7, 40, false), (-7, 99, false), (-7, 31, false),
    ] },
    Preset { name: "Afrobeat 103", take: "drummer8_session2_13_afrobeat_103_beat_4-4.mid", steps: &[
        (3, 111, false), (4, 13, true), (-6, 127, false), (-2, 127, false),
        (0, 127, false), (4, 13, true), (6, 74, false), (12, 65, false),
        (-10, 13, false), (-5, 80, false), (-7, 127, false), (4, 13, true),
        (7, 127, false), (10, 69, false), (8, 47, false), (4, 13, true),
    ] },
    Preset { name: "Country 114", take: "drummer1_session2_10_country_114_beat_4-4.mid", steps: &[
        (3, 57, false), (17, 31, false), (-4, 92, false), (24, 40, false),
        (9, 52, false), (30, 89, false), (-7, 87, false), (30, 40, false),
        (5, 56, false), (20, 37, false), (-7, 89, false), (18, 42, false),
        (6, 51, false), (24, 94, false), (-5, 90, false), (13, 38, false),
    ] },
    Preset { name: "Dance disco 137", take: "drummer8_session2_26_dance-disco_137_beat_4-4.mid", steps: &[
        (3, 127, false), (21, 62, false), (7, 85, false), (18, 93, false),
        (8, 127, false), (27, 66, false), (5, 76, false), (11, 105, false),
        (5, 127, false), (18, 63, false), (0, 93, false), (5, 92, false),
        (-15, 127, false), (8, 83, false), (-13, 83, false), (2, 97, false),
    ] },
    Preset { name: "Funk 117", take: "drummer1_session3_16_funk_117_beat_4-4.mid", steps: &[
        (-7, 127, false), (-10, 45, false), (-7, 50, false), (-11, 57, false),
        (-3, 126, false), (2, 50, false), (4, 53, false), (0, 102, false),
        (0, 92, false), (-8, 58, false), (5, 127, false), (-2, 54, false),
        (2, 117, false), (0, 55, false), (4, 125, false), (10, 50, false),
    ] },
    Preset { name: "Funk Latin 100", take: "drummer8_session1_25_funk-latin_100_beat_4-4.mid", steps: &[
        (-9, 127, false), (21, 40, true), (4, 127, false), (21, 40, true),
        (13, 127, false), (26, 73, false), (2, 41, false), (26, 70, false),
        (-2, 90, false), (-6, 103, false), (-4, 127, false), (21, 40, true),
        (9, 127, false), (22, 84, false), (-10, 77, false), (34, 40, false),
    ] },
    Preset { name: "Highlife 126", take: "drummer8_session2_41_highlife_126_beat_4-4.mid", steps: &[
        (13, 120, false), (20, 37, false), (-9, 69, false), (4, 55, false),
        (0, 76, false), (16, 86, false), (-8, 70, false), (-1, 58, false),
        (11, 101, false), (28, 49, false), (-6, 73, false), (4, 56, false),
        (5, 74, false), (12, 84, false), (-9, 80, false), (-4, 57, false),
    ] },
    Preset { name: "Hip-hop 86", take: "drummer8_session2_9_hiphop_86_beat_4-4.mid", steps: &[
        (-5, 110, false), (-3, 73, false), (0, 127, false), (4, 89, false),
        (3, 107, false), (12, 49, false), (2, 127, false), (8, 75, false),
    ] },
    Preset { name: "Jazz 120", take: "drummer3_session1_15_jazz_120_beat_4-4.mid", steps: &[
        (-3, 74, false), (160, 49, true), (11, 66, false), (159, 49, false),
        (-1, 68, false), (123, 70, false), (-6, 72, false), (171, 55, false),
    ] },
    Preset { name: "Jazz fusion 96", take: "drummer7_session2_112_jazz-fusion_96_beat_4-4.mid", steps: &[
        (11, 77, false), (5, 31, false), (-16, 64, false), (-2, 67, false),
        (-12, 30, false), (-5, 26, false), (-8, 117, false), (0, 53, false),
        (2, 44, false), (10, 50, false), (6, 59, false), (-4, 62, false),
        (9, 127, false), (17, 46, false), (9, 95, false), (-2, 37, false),
    ] },
    Preset { name: "Jazz swing 124", take: "drummer10_session1_1_jazz-swing_124_beat_4-4.mid", steps: &[
        (2, 127, false), (160, 78, false), (-3, 127, false), (164, 68, false),
        (8, 127, false), (164, 127, false), (-7, 127, false), (135, 75, false),
    ] },
    Preset { name: "Latin 118", take: "drummer8_session1_13_latin_118_beat_4-4.mid", steps: &[
        (0, 119, false), (153, 107, false), (7, 75, false), (161, 110, false),
        (-17, 42, false), (157, 64, false), (10, 109, false), (127, 92, false),
    ] },
    Preset { name: "Latin samba 116", take: "drummer1_session1_38_latin-samba_116_beat_4-4.mid", steps: &[
        (8, 56, false), (8, 53, false), (-8, 92, false), (-21, 33, false),
        (13, 64, false), (0, 53, false), (-1, 95, false), (-22, 28, false),
        (8, 60, false), (-2, 48, false), (-14, 97, false), (-31, 45, false),
        (14, 64, false), (6, 50, false), (-22, 97, false), (-23, 29, false),
    ] },
    Preset { name: "Latin songo 112", take: "drummer5_session1_14_latin-brazilian-songo_112_beat_4-4.mid", steps: &[
        (0, 90, false), (-11, 79, false), (-20, 47, false), (-2, 37, false),
        (4, 118, false), (20, 29, false), (-1, 51, false), (-8, 61, false),
        (8, 87, false), (-8, 92, false), (2, 49, false), (2, 39, false),
        (4, 100, false), (0, 42, false), (2, 55, false), (-18, 87, false),
    ] },
    Preset { name: "New Orleans 2nd line 94", take: "drummer1_session1_100_neworleans-secondline_94_beat_4-4.mid", steps: &[
        (-12, 59, false), (29, 39, false), (2, 92, false), (41, 57, false),
        (9, 65, false), (31, 81, false), (0, 92, false), (29, 40, false),
        (-1, 77, false), (31, 65, false), (4, 90, false), (25, 65, false),
        (-1, 65, false), (39, 38, false), (-1, 97, false), (25, 38, false),
    ] },
    Preset { name: "New Orleans funk 102", take: "drummer5_session2_10_neworleans-funk_102_beat_4-4.mid", steps: &[
        (-5, 71, false), (69, 24, false), (-2, 50, false), (53, 24, true),
        (10, 114, false), (53, 24, true), (14, 46, false), (62, 54, false),
        (0, 72, false), (58, 26, false), (-9, 60, false), (53, 24, true),
        (1, 122, false), (34, 91, false), (-8, 67, false), (62, 48, false),
    ] },
    Preset { name: "Rock 105", take: "drummer3_session1_9_rock_105_beat_4-4.mid", steps: &[
        (6, 108, false), (5, 57, false), (4, 124, false), (16, 62, false),
        (7, 81, false), (6, 90, false), (-16, 121, false), (3, 91, false),
    ] },
    Preset { name: "Rock indie 63", take: "drummer7_session3_39_rock-indie_63_beat_4-4.mid", steps: &[
        (2, 75, false), (-9, 23, false), (-5, 56, false), (-8, 23, false),
        (1, 93, false), (-1, 22, false), (1, 77, false), (5, 27, false),
        (5, 74, false), (-3, 28, false), (1, 68, false), (-9, 30, false),
        (1, 92, false), (-9, 30, false), (-6, 79, false), (-21, 29, false),
    ] },
    Preset { name: "Soul 105", take: "drummer7_session3_132_soul_105_beat_4-4.mid", steps: &[
        (-2, 53, false), (59, 36, false), (-5, 103, false), (60, 35, true),
        (8, 111, false), (60, 35, true), (-4, 106, false), (65, 35, false),
        (4, 48, false), (55, 40, false), (2, 107, false), (60, 35, true),
        (5, 117, false), (56, 80, false), (-7, 112, false), (57, 36, false),
    ] },
    Preset { name: "Soul Motown 104", take: "drummer7_session2_106_soul-motown_104_beat_4-4.mid", steps: &[
        (-2, 45, false), (-26, 20, false), (4, 77, false), (0, 34, false),
        (0, 40, false), (-6, 36, false), (-2, 86, false), (-12, 24, false),
    ] },
];
