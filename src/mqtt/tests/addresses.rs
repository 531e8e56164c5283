use super::*;
use crate::link::Link;
use crate::record::versioned;
use crate::testing::{catalog, seeded};
use meterscope_modbus::UnitId;
use proptest::prelude::*;

#[test]
fn an_address_with_a_secret_is_refused_and_not_quoted() {
    for address in [
        "wss://me:hunter2@broker/mqtt",
        "wss://broker/mqtt?token=hunter2",
        "mqtt://hunter2",
        "wss://a b/hunter2",
        "wss:///hunter2",
    ] {
        let (link, mistakes) = Link::parse(&format!("site=a&publish={address}"), &catalog());
        assert!(
            mistakes.len() == 1 && !mistakes[0].contains("hunter2") && !link.query().contains("hunter2"),
            "{address}"
        );
    }
}

#[test]
fn only_the_computer_itself_is_reached_without_tls_from_a_secure_page() {
    let is_insecure = |address: &str| address.parse::<Broker>().unwrap().is_insecure();
    assert!(
        ["ws://broker:9001", "ws://localhost.example", "ws://127.0.0.1.example/", "ws://192.168.1.2"]
            .into_iter()
            .all(is_insecure)
    );
    assert!(
        !["wss://broker", "ws://localhost:9001/mqtt", "ws://127.0.0.1", "ws://[::1]:9001"]
            .into_iter()
            .any(is_insecure)
    );
}

#[test]
fn the_links_of_the_manual_are_read_and_spelt() {
    for query in [
        "?publish=wss://broker/mqtt&site=plant-1&every=5&discovery=0",
        "?follow=wss://broker/mqtt&sites=plant-1,plant-2",
    ] {
        let (link, mistakes) = Link::parse(query, &catalog());
        assert_eq!((link.query(), mistakes), (query.into(), vec![]));
    }
    for query in [
        "publish=wss://broker",
        "publish=wss://broker&site=a/b",
        "publish=wss://broker&site=%23",
        "publish=wss://broker&site=%2B",
    ] {
        let (link, mistakes) = Link::parse(query, &catalog());
        assert!(link.publishing.broker.is_none() && !mistakes.is_empty(), "{query}");
    }
}

#[test]
fn leave_to_follow_is_no_leave_to_publish_and_version_1_opens() {
    let mut grants: Grants =
        versioned(include_str!("../../../tests/samples/brokers-v1.json"), Grants::VERSION).unwrap();
    let [broker, other] =
        ["wss://broker.example/mqtt", "wss://broker.example:1/mqtt"].map(|address| address.parse().unwrap());
    let allowed = |grants: &Grants, broker| {
        [Purpose::Follow, Purpose::Publish].map(|purpose| grants.of(broker, purpose).is_some())
    };
    assert_eq!([allowed(&grants, &broker), allowed(&grants, &other)], [[true, false], [false, false]]);
    grants.allow(&broker, Purpose::Publish, String::new(), String::new());
    grants.allow(&broker, Purpose::Watch, String::new(), String::new());
    assert_eq!(allowed(&grants, &broker), [true, true]);
    grants.withdraw("wss://broker.example/mqtt");
    assert_eq!(allowed(&grants, &broker), [false, false]);
}

#[test]
fn a_user_for_one_purpose_does_not_replace_anothers() {
    let (mut grants, broker) = (Grants::default(), "wss://broker.example".parse().unwrap());
    for (purpose, user) in
        [(Purpose::Publish, "typo"), (Purpose::Share, "customer"), (Purpose::Publish, "plant-1")]
    {
        grants.allow(&broker, purpose, user.into(), String::new());
    }
    let user = |purpose| grants.of(&broker, purpose).unwrap().user.as_str();
    assert_eq!(
        [Purpose::Publish, Purpose::Share, Purpose::Follow].map(user),
        ["plant-1", "customer", "plant-1"]
    );
    assert_eq!(grants.listed(), [(broker.to_string(), true)]);
}

proptest! {
    #![proptest_config(seeded(500))]

    #[test]
    fn no_name_adds_a_level_or_a_wildcard(name in "[a-b0/+#$ \\x00é_-]{0,4}", unit in 1u8..) {
        if let Ok(site) = name.parse::<SiteName>() {
            let topic = site.topic(Topic::Readings(UnitId(unit)));
            prop_assert!(topic.split('/').count() == 3 && !topic.contains(['+', '#', '\0']));
            prop_assert_eq!(Topic::parse(&topic), Some((site, Topic::Readings(UnitId(unit)))));
        }
    }
}
