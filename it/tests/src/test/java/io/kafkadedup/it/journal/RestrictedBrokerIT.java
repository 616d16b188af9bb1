package io.kafkadedup.it.journal;

import static io.kafkadedup.it.consumer.Orders.until;
import static io.kafkadedup.it.support.BrokerCertificate.STORE_PASSWORD;
import static org.assertj.core.api.Assertions.assertThat;

import io.kafkadedup.it.support.Broker;
import io.kafkadedup.it.support.BrokerCertificate;
import io.kafkadedup.it.support.Ports;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;
import org.apache.kafka.common.acl.AccessControlEntry;
import org.apache.kafka.common.acl.AclBinding;
import org.apache.kafka.common.acl.AclOperation;
import org.apache.kafka.common.acl.AclPermissionType;
import org.apache.kafka.common.errors.PolicyViolationException;
import org.apache.kafka.common.resource.PatternType;
import org.apache.kafka.common.resource.ResourcePattern;
import org.apache.kafka.common.resource.ResourceType;
import org.apache.kafka.server.policy.CreateTopicPolicy;
import org.junit.jupiter.api.AutoClose;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;

/**
 * A broker that wants TLS with a client certificate, checks ACLs, and creates no topic on demand.
 * {@link SecuredJournalIT} has SASL, and the least ACLs that the journal needs.
 */
@Tag("full")
class RestrictedBrokerIT {
  private static final String ADDRESS = "127.0.0.1:" + Ports.free();

  @AutoClose private static final BrokerCertificate CERTIFICATE = new BrokerCertificate();
  @AutoClose private static final Broker BROKER = new Broker(RestrictedBrokerIT::restrict);

  @AutoClose private final JournalGroup group = new JournalGroup(BROKER, 1);

  /** Refuses some topics, whoever asks for them. */
  public static final class NamingPolicy implements CreateTopicPolicy {
    static final String REFUSED_PREFIX = "refused-";

    @Override
    public void configure(Map<String, ?> settings) {}

    @Override
    public void validate(RequestMetadata request) {
      if (request.topic().startsWith(REFUSED_PREFIX)) {
        throw new PolicyViolationException("Ask the platform team for a topic");
      }
    }

    @Override
    public void close() {}
  }

  /** The test itself comes in by the plain listener, as a super user. */
  private static void restrict(Map<String, String> settings) {
    settings.merge("listeners", ",SSL://" + ADDRESS, String::concat);
    settings.put(
        "listener.security.protocol.map", "PLAINTEXT:PLAINTEXT,CONTROLLER:PLAINTEXT,SSL:SSL");
    settings.put("ssl.client.auth", "required");
    settings.putAll(stores());
    settings.put(
        "authorizer.class.name", "org.apache.kafka.metadata.authorizer.StandardAuthorizer");
    settings.put("super.users", "User:ANONYMOUS");
    settings.put("allow.everyone.if.no.acl.found", "true");
    settings.put("auto.create.topics.enable", "false");
    settings.put("create.topic.policy.class.name", NamingPolicy.class.getName());
  }

  private static Map<String, String> stores() {
    return Map.of(
        "ssl.keystore.location",
        CERTIFICATE.store().toString(),
        "ssl.keystore.password",
        STORE_PASSWORD,
        "ssl.truststore.location",
        CERTIFICATE.store().toString(),
        "ssl.truststore.password",
        STORE_PASSWORD);
  }

  @Test
  void takesTheConsumersTlsSettingsAndCreatesItsTopicItself() {
    ConsumerJvm first = startWithTls();
    ConsumerJvm second = startWithTls();
    group.orders.send("a", "a");
    assertThat(first.assign(0).drainAndCommit()).containsExactly("a");
    first.closeConsumer();

    group.orders.send("a", "b");
    assertThat(second.assign(0).drain()).containsExactly("b");
    assertThat(first.warnings()).isEmpty();
    assertThat(second.warnings()).isEmpty();
  }

  @Test
  void warnsOnceOfACertificateThatItDoesNotTrust() {
    try (BrokerCertificate other = new BrokerCertificate()) {
      ConsumerJvm consumer =
          startWithTls("dedup.journal.client.ssl.truststore.location=" + other.store());

      assertThat(onlyWarningWhileItWorksFromMemory(consumer, "refused"))
          .contains("SslAuthenticationException", "dedup.journal.client.*");
    }
  }

  @Test
  void warnsOnceOfATrustStoreThatIsMissing() {
    ConsumerJvm consumer =
        startWithTls(
            "dedup.journal.client.ssl.truststore.location=" + CERTIFICATE.store() + ".old");

    assertThat(onlyWarningWhileItWorksFromMemory(consumer, "refused"))
        .contains("NoSuchFileException", "dedup.journal.client.*");
  }

  @Test
  void warnsOnceIfItSpeaksPlaintextToATlsListener() {
    ConsumerJvm consumer = group.start("dedup.journal.client.bootstrap.servers=" + ADDRESS);

    assertThat(onlyWarningWhileItWorksFromMemory(consumer, "refused"))
        .contains("dedup.journal.client.*");
  }

  @Test
  void warnsOnceOfAMissingAcl() throws Exception {
    // A topic that has any ACL is closed to all others.
    AclBinding acl =
        new AclBinding(
            new ResourcePattern(ResourceType.TOPIC, group.journal.name, PatternType.LITERAL),
            new AccessControlEntry("User:other", "*", AclOperation.ALL, AclPermissionType.ALLOW));
    BROKER.admin().createAcls(List.of(acl)).all().get();
    until(() -> !BROKER.admin().describeAcls(acl.toFilter()).values().get().isEmpty());

    assertThat(onlyWarningWhileItWorksFromMemory(startWithTls(), "denied"))
        .contains("kafka-acls.sh --bootstrap-server " + ADDRESS, "--topic " + group.journal.name);
  }

  @Test
  void warnsOnceIfThePolicyRefusesItsTopic() {
    String topic = Broker.unique(NamingPolicy.REFUSED_PREFIX);
    ConsumerJvm consumer = startWithTls("dedup.journal.topic=" + topic);

    assertThat(onlyWarningWhileItWorksFromMemory(consumer, "no_topic"))
        .contains("PolicyViolationException", "kafka-topics.sh", "--create --topic " + topic);
  }

  private ConsumerJvm startWithTls(String... extra) {
    return group.start(
        Stream.of(
                Stream.of("bootstrap.servers=" + ADDRESS, "security.protocol=SSL"),
                stores().entrySet().stream().map(store -> store.getKey() + "=" + store.getValue()),
                Stream.of(extra))
            .flatMap(settings -> settings)
            .toArray(String[]::new));
  }

  private String onlyWarningWhileItWorksFromMemory(ConsumerJvm consumer, String errorType) {
    group.orders.send("a", "a");
    assertThat(consumer.assign(0).drainAndCommit()).containsExactly("a");
    group.orders.send("a", "b", "b");
    assertThat(consumer.drainAndCommit()).containsExactly("b");
    assertThat(consumer.journalErrorTypes()).contains(errorType);
    consumer.closeConsumer();
    assertThat(consumer.log()).doesNotContain(STORE_PASSWORD);
    assertThat(consumer.warnings()).hasSize(1);
    return consumer.warnings().get(0);
  }
}
