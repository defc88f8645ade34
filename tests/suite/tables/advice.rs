//! A flag that a message suggests gives the right result.

use super::read_flagged;

/// The flags that a message names with their values.
pub fn suggested_flags(message: &str) -> Vec<String> {
    let words: Vec<&str> = message.split([' ', ',']).collect();
    let flags = words.windows(2).filter(|pair| ["--layout", "--column"].contains(&pair[0]));
    flags.map(|pair| pair.join(" ")).collect()
}

#[test]
fn each_suggested_flag_gives_a_right_reading() {
    for (text, readings) in [
        ("n: 561\nn: 1105\n", &["561 1105"][..]),
        ("1. 561\n2. 1105\n", &["561 1105"]),
        ("561 is the least\n", &["561"]),
        ("3 x 11 x 17\n", &["561"]),
        ("1,105\n1,729\n", &["1105 1729"]),
        ("1,105,\n1,729,\n", &["1105 1729"]),
        ("561,\n1,024,651\n", &["561 1024651"]),
        ("561\n1105 5 13 17\n", &["561 1105"]),
        ("561\n1105 1729\n", &["561 1105 1729"]),
        // Only their owner knows what these mean.
        ("3 11 17\n", &["561", "3 11 17"]),
        ("15 47 89\n", &["62745", "15 47 89"]),
        ("n\n1 341\n2 561\n", &["341 561", "1341 2561"]),
        ("561\n1,105\n", &["561 1105", "561 1 105"]),
        // No flag reads these.
        ("[561, 1105]\n[1729, 2465]\n", &[]),
        ("[[561, 3], [1105, 5]]", &[]),
        ("1: 3 5 7\n2: 3 5 11\n", &[]),
        ("5 : [11, 13, 29, 43]\n", &[]),
        ("1 n=561\n2 n=1105\n", &[]),
        ("first 3 11 17\nsecond 5 13 17\n", &[]),
        ("561\n2 1105\n", &[]),
    ] {
        let message = read_flagged(text, "").expect_err(text);
        let results: Result<Vec<_>, _> =
            suggested_flags(&message).iter().map(|flag| read_flagged(text, flag)).collect();
        assert_eq!(results.unwrap(), readings, "{text}: {message}");
        assert_eq!(message.contains("--"), !readings.is_empty(), "{text}: {message}");
    }
}

#[test]
fn the_product_layout_multiplies_in_no_count_and_no_product() {
    for text in
        ["3 * 11 * 17 = 561", "561 = 3 * 11 * 17", "561: 3 11 17", "3 : [3, 11, 17]", "33 17"]
    {
        assert_eq!(read_flagged(text, "--layout product").as_deref(), Ok("561"), "{text}");
    }
}
