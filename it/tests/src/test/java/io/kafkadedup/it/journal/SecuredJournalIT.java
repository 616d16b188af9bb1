package io.kafkadedup.it.journal;

import static io.kafkadedup.it.consumer.Orders.drain;
import static io.kafkadedup.it.consumer.Orders.until;
import static org.apache.kafka.common.acl.AclOperation.CREATE;
import static org.apache.kafka.common.acl.AclOperation.READ;
import static org.apache.kafka.common.acl.AclOperation.WRITE;
import static org.assertj.core.api.Assertions.assertThat;

import io.kafkadedup.it.consumer.Orders;
import io.kafkadedup.it.support.Broker;
import io.kafkadedup.it.support.Ports;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;
import org.apache.kafka.clients.consumer.Consumer;
import org.apache.kafka.common.acl.AccessControlEntry;
import org.apache.kafka.common.acl.AclBinding;
import org.apache.kafka.common.acl.AclOperation;
import org.apache.kafka.common.acl.AclPermissionType;
import org.apache.kafka.common.resource.PatternType;
import org.apache.kafka.common.resource.ResourcePattern;
import org.apache.kafka.common.resource.ResourceType;
import org.junit.jupiter.api.AutoClose;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;

/** A broker with SASL and an authorizer. The journal is given no setting of its own. */
class SecuredJournalIT {
  private static final String ADDRESS = "127.0.0.1:" + Ports.free();
  private static final String MODULE = "org.apache.kafka.common.security.plain.PlainLoginModule";
  private static final String[] LOGIN = {
    "bootstrap.servers=" + ADDRESS,
    "security.protocol=SASL_PLAINTEXT",
    "sasl.mechanism=PLAIN",
    "sasl.jaas.config=" + MODULE + " required username=\"app\" password=\"app-secret\";"
  };

  @AutoClose private static final Broker BROKER = new Broker(SecuredJournalIT::secure);

  @AutoClose private final Journaled test = new Journaled(BROKER, 1);
  private final Orders orders = test.orders;

  /** The test itself comes in by the plain listener, as a super user. */
  private static void secure(Map<String, String> settings) {
    settings.merge("listeners", ",SASL_PLAINTEXT://" + ADDRESS, String::concat);
    settings.put(
        "listener.security.protocol.map",
        "PLAINTEXT:PLAINTEXT,CONTROLLER:PLAINTEXT,SASL_PLAINTEXT:SASL_PLAINTEXT");
    settings.put("sasl.enabled.mechanisms", "PLAIN");
    settings.put(
        "listener.name.sasl_plaintext.plain.sasl.jaas.config",
        MODULE + " required user_app=\"app-secret\";");
    settings.put(
        "authorizer.class.name", "org.apache.kafka.metadata.authorizer.StandardAuthorizer");
    settings.put("super.users", "User:ANONYMOUS");
  }

  @BeforeEach
  void letItConsume() throws Exception {
    grant(ResourceType.TOPIC, orders.topic, READ);
    grant(ResourceType.GROUP, orders.group, READ);
    orders.send("a", "a");
  }

  @Test
  void needsOnlyToReadAndWriteATopicThatExists() throws Exception {
    BROKER.createTopic(test.journal.name, 1, Map.of());
    grant(ResourceType.TOPIC, test.journal.name, READ, WRITE);
    assertOutlastsARestart();
  }

  @Test
  void makesTheTopicWithTheRightToCreateThatOne() throws Exception {
    grant(ResourceType.TOPIC, test.journal.name, READ, WRITE, CREATE);
    assertOutlastsARestart();
  }

  @Test
  void withoutRightsItWorksFromMemoryAndWarnsOnceAndRecoversWhenTheyAreGranted() throws Exception {
    try (Consumer<String, String> consumer = test.subscribe(LOGIN)) {
      assertThat(drain(consumer)).containsExactly("a@0");
      consumer.commitSync();
      assertThat(test.count("Errors")).isPositive();
      grant(ResourceType.TOPIC, test.journal.name, READ, WRITE, CREATE);
      until(() -> test.journal.entries() > 0);
    }
    assertThat(test.warnings())
        .singleElement()
        .asString()
        .contains("kafka-acls.sh --bootstrap-server " + ADDRESS, "--topic " + test.journal.name)
        .doesNotContain("app-secret");
    orders.send("a", "b");
    assertThat(test.read(LOGIN)).containsExactly("b@3");
  }

  @Test
  void saysHowToMakeATopicThatItMayNotMake() throws Exception {
    grant(ResourceType.TOPIC, test.journal.name, READ, WRITE);
    assertThat(test.read(LOGIN)).containsExactly("a@0");
    assertThat(test.warnings())
        .singleElement()
        .asString()
        .contains(
            "kafka-topics.sh", "--create --topic " + test.journal.name, "retention.ms=86400000");
    assertThat(Journaled.threads()).isEmpty();
  }

  @Test
  @Tag("full")
  void worksFromMemoryWithOneWarningIfItMayOnlyReadOrOnlyWrite() throws Exception {
    for (AclOperation only : List.of(READ, WRITE)) {
      String journal = test.journal.name + only;
      BROKER.createTopic(journal, 1, Map.of());
      BROKER.send(journal, "something to read");
      grant(ResourceType.TOPIC, journal, only);
      orders.send(only.name(), only.name());
      String[] settings =
          Stream.concat(Stream.of(LOGIN), Stream.of("dedup.journal.topic=" + journal))
              .toArray(String[]::new);
      assertThat(test.read(settings)).filteredOn(id -> id.startsWith(only.name())).hasSize(1);
      assertThat(test.warnings())
          .filteredOn(line -> line.contains("--topic " + journal))
          .singleElement()
          .asString()
          .contains("kafka-acls.sh");
    }
  }

  private void assertOutlastsARestart() {
    assertThat(test.read(LOGIN)).containsExactly("a@0");
    orders.send("a", "b");
    assertThat(test.read(LOGIN)).containsExactly("b@3");
    assertThat(test.warnings()).isEmpty();
  }

  private static void grant(ResourceType type, String name, AclOperation... operations)
      throws Exception {
    for (AclOperation operation : operations) {
      AclBinding right =
          new AclBinding(
              new ResourcePattern(type, name, PatternType.LITERAL),
              new AccessControlEntry("User:app", "*", operation, AclPermissionType.ALLOW));
      BROKER.admin().createAcls(List.of(right)).all().get();
      until(() -> !BROKER.admin().describeAcls(right.toFilter()).values().get().isEmpty());
    }
  }
}
