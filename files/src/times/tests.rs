use super::*;

const TIMES: [f64; 5] = [0.5, 1.0, 1.5, 2.0, 2.5];

fn assert_reads(bytes: &[u8], numbers: [u8; 5]) {
    let shown = String::from_utf8_lossy(bytes);
    let expected: Vec<Beat> = (TIMES.into_iter().zip(numbers))
        .map(|(time_s, number)| Beat { time_s, number: (number > 0).then_some(number) })
        .collect();
    assert_eq!(
        parse_beats(bytes).map_err(|cause| cause.to_string()),
        Ok((expected, vec![])),
        "{shown}"
    );
    assert_eq!(parse_taps(bytes).unwrap(), TIMES, "{shown}");
}

#[test]
fn numbered_beats_read_alike_however_they_were_saved() {
    for text in [
        "0.5\t3\n1.0\t1\n1.5\t2\n2.0\t3\n2.5\t1\n",
        "# comment\r\n\r\n  0.5   3\r\n1 1\r\n\r\n1.5 2\r2 3\r\n2.5 1",
        "\u{FEFF}time,beat\n0.5,3\n1,1\n1.5,2\n2,3\n2.5,1\n,\n",
        "Take 2\nZeit;Schlag\n0,5;3\n1;1\n1,5;2\n2;3\n2,5;1\n;\n",
        "0,5 3\n1,0 1\n1,5 2\n2,0 3\n2,5 1\n",
        "\"0,5\",\"3\"\n\"1,0\",\"1\"\n\"1,5\",\"2\"\n\"2,0\",\"3\"\n\"2,5\",\"1\"\n",
        ",bar,beat,time (ms)\n40,1,3,500\n41,2,1,1000\n42,2,2,1500\n43,2,3,2000\n44,3,1,2500\n",
        "5.0e-01 3.0e+00\n1.0e+00 1.0e+00\n1.5e+00 2.0e+00\n2.0e+00 3.0e+00\n2.5e+00 1.0e+00\n",
        "0:00.5\t2\n0:01\t0\n0:01.5\t1\n0:00:02\t2\n2.5 s\t0\n",
        "#,Name,Start,End,Length\nM1,3,0.5,,\nM2,1,1.0,,\nM3,2,1.5,,\nM4,3,2.0,,\nM5,1,2.5,,\n",
        "#;Name;Start\nM1;3;0,5\nM2;1;1,0\nM3;2;1,5\nM4;3;2,0\nM5;1;2,5\n",
        // Sonic Annotator, Sonic Visualiser, then Audacity.
        "\"01 a.flac\",0.5,\"3\"\n,1.0,\"1\"\n,1.5,\"2\"\n,2.0,\"3\"\n,2.5,\"1\"\n",
        "0.500000000,\"1.3\"\n1.000000000,\"2.1\"\n1.5,\"2.2\"\n2.0,\"2.3\"\n2.5,\"3.1\"\n",
        "0.500000\t0.500000\t3\n\\\t100.0\t200.0\n1.000000\t1.000000\t1\n1.500000\t1.500000\t2\n\
         2.000000\t2.000000\t3\n2.500000\t2.500000\t1\n",
    ] {
        assert_reads(text.as_bytes(), [3, 1, 2, 3, 1]);
    }
}

#[test]
fn labels_and_row_numbers_are_not_numbers_in_the_bar() {
    for text in [
        &b"0.5\n1\n1.5\n2\n2.5\n"[..],
        b"0,5\n1\n1,5\n2\n2,5\n",
        b"0.5,New Point\n1.0,a;b\n1.5,Caf\xE9\n2.0,\n2.5,\"x, y\"\n",
        b"0,500000\t0,500000\t\n1,000000\t1,000000\t\n1,5\t1,5\t\n2,0\t2,0\t\n2,5\t2,5\t\n",
        b"time,label\n0.5,\"late\r\n2nd \"\"go\"\"\"\n1.0,\"12\n1.5,\"a\"\n2.0,14\"\n2.5,13\"\n",
        b"0.5\t1\n1\t2\n1.5\t3\n2\t4\n2.5\t5\n",
        b"101,0.5\n102,1.0\n103,1.5\n104,2.0\n105,2.5\n",
    ] {
        assert_reads(text, [0; 5]);
    }
}

#[test]
fn a_column_may_mark_the_downbeats_alone() {
    assert_reads(b"0.5\t0\n1\t1\n1.5\t0\n2\t0\n2.5\t1\n", [0, 1, 0, 0, 1]);
}

#[test]
fn utf_16_is_read_in_both_byte_orders_with_or_without_a_mark() {
    for mark in ["\u{FEFF}", ""] {
        for order in [u16::to_le_bytes, u16::to_be_bytes] {
            let text = format!("{mark}0.5\r\n1\r\n1.5\r\n2\r\n2.5\r\n");
            assert_reads(&text.encode_utf16().flat_map(order).collect::<Vec<_>>(), [0; 5]);
        }
    }
}

#[test]
fn what_cannot_be_read_for_certain_is_refused_with_its_line() {
    for (text, message) in [
        ("0.5\n\n1.o\n", "line 3: \"1.o\" is not a time"),
        ("0.5x\n1.0\n1.5\n", "line 1: \"0.5x\" is not a time"),
        ("0.5\nNaN\n", "line 2: \"NaN\" is not a time"),
        ("NaN\n0.5\n1.0\n", "line 1: \"NaN\" is not a time"),
        ("time,label\n,first\n0.5,a\n1.0,b\n", "line 2: \"\" is not a time"),
        ("0.5\n#DIV/0!\n1.0\n", "line 2: \"#DIV/0!\" is not a time"),
        ("0.5\n1.5\n1.0\n", "line 3: \"1.0\" is earlier"),
        ("0.5\n1.0\n1.0\n", "line 3: this beat is listed twice"),
        ("500\n1000\n1500\n", "line 2: the times are 500.000 s apart"),
        ("samples\n100\n200\n", "line 1: the times are not in seconds"),
        ("1,1\n2,2\n3,3\n4,1\n", "line 1: a comma here could be"),
        ("0,512,1\n1,024,2\n", "line 1: a comma here could be"),
        (
            "#,Name,Start\nM1,,1.3.00\nM2,,1.4.00\n",
            "line 2: \"1.3.00\" is a place in bars and beats",
        ),
        ("0:00:01:05\n0:00:01:17\n", "line 1: \"0:00:01:05\" is a timecode"),
        ("0.5,\"a\nb\"\n1.0,c\nx,d\n", "line 4: \"x\" is not a time"),
        ("0.2\t1\n1.4\t1\n2.6\t1\n", "line 2: the times are a bar apart"),
        ("1.2\n3.6\n6.0\n", "line 2: the times are a bar apart"),
        ("time\n0.5\n", "it lists fewer than two times"),
        ("RIFF\0\0\0\0WAVE", "not a text file"),
    ] {
        let error = parse_beats(text.as_bytes()).unwrap_err().to_string();
        assert!(error.starts_with(message), "{text:?}: {error}");
    }
}

/// A list of these times, counted in four as a tracker would count them.
fn listed(times: impl Iterator<Item = f64>) -> (Vec<Beat>, Vec<Warning>) {
    let lines = times.enumerate().map(|(index, time)| format!("{time:.4}\t{}\n", index % 4 + 1));
    parse_beats(lines.collect::<String>().as_bytes()).unwrap()
}

#[test]
fn missed_beats_and_stretches_at_half_or_double_tempo_are_mended_and_named() {
    // It speeds up by a fifth.
    let time_s = |half: u32| 0.3 * f64::from(half) * (1.0 - f64::from(half) / 1280.0);
    let missed = |line, count| Warning::MissedBeats { line, count };
    let extra = |line, count| Warning::ExtraBeats { line, count };
    let faults = [
        ((|half| half == 22) as fn(u32) -> bool, missed(12, 1)),
        (|half| half == 2, missed(2, 1)),
        (|half| (40..60).contains(&half) && half % 2 == 0, missed(21, 10)),
        (|half| half > 96 && half % 4 == 2, missed(50, 8)),
        (|half| half == 31, extra(17, 1)),
        (|half| (40..72).contains(&half) && half % 2 == 1, extra(22, 16)),
        (|half| half < 48 && half % 2 == 1, extra(2, 24)),
    ];
    for (is_wrong, warning) in faults {
        let (beats, warnings) =
            listed((0..=128).filter(|&it| (it % 2 == 0) != is_wrong(it)).map(time_s));
        assert_eq!((beats.len(), warnings), (65, vec![warning]));
        let is_right = |(beat, half): (&Beat, u32)| (beat.time_s - time_s(half)).abs() < 0.03;
        assert!(beats.iter().zip((0..).step_by(2)).all(is_right), "{warning:?}");
        assert!(beats.iter().zip(0..).all(|(beat, n)| beat.number == Some(n % 4 + 1)));
    }
    let (beats, _) = parse_beats(b"0 1\n.5 2\n1 3\n1.5 4\n2.5 2\n3 3\n").unwrap();
    assert_eq!(beats[4], Beat { time_s: 2.0, number: Some(1) });
}

#[test]
fn changes_of_tempo_and_odd_meters_are_not_faults() {
    let changes = [[0.6; 16], [0.43; 16], [0.72; 16]].concat();
    let (faster, held) =
        ([&[0.6; 16][..], &[0.34; 12]].concat(), [&[0.5; 8][..], &[1.25], &[0.5; 8]].concat());
    for steps in
        [changes, faster, held, [0.5, 0.5, 0.5, 0.25].repeat(8), [0.5, 0.5, 0.75].repeat(8)]
    {
        let times = (0..=steps.len()).map(|beat| steps[..beat].iter().sum());
        let (beats, warnings) = listed(times);
        assert_eq!((beats.len(), warnings), (steps.len() + 1, vec![]), "{steps:?}");
    }
    assert_eq!(parse_beats(b"0\n1.6\n3.2\n").unwrap().1, [Warning::MaybeBars]);
}
