package io.kafkadedup.internal.report;

import static org.assertj.core.api.Assertions.assertThat;

import io.kafkadedup.internal.pipeline.DedupPipeline;
import java.lang.management.ManagementFactory;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import javax.management.JMException;
import javax.management.MBeanAttributeInfo;
import javax.management.MBeanServer;
import javax.management.ObjectName;
import javax.management.timer.Timer;
import org.apache.kafka.clients.consumer.ConsumerRecord;
import org.junit.jupiter.api.Test;

class MBeansTest extends ReportFixture {
  private final MBeanServer server = ManagementFactory.getPlatformMBeanServer();
  private final String owner = ",namespace=" + group + ",group=" + group;
  private final String topicBean = "io.kafkadedup:type=Topic" + owner + ",topic=orders";

  @Test
  void aTopicsBeanSumsTheConsumersOfAGroup() throws JMException {
    ConsumerRecord<String, String> first = record("a");
    DedupPipeline one = consumer();
    poll(one, List.of(first));
    poll(one, List.of(first, record("a"), record(NONE)));
    poll(consumer("dedup.action=tag"), "a", "a", "b");
    poll(one, List.of(new ConsumerRecord<>("orders", 3, 9, "key", null)));

    assertThat(read(topicBean))
        .hasToString(
            "{Bypassed=1, Conflicts=0, Counted=0, Dropped=1, Duplicates=3, NoId=1, Records=8,"
                + " Redelivered=1, Tagged=2, Unchecked=0, Unique=2}");
  }

  @Test
  void failedCallsAreCounted() throws JMException {
    cacheFailure.set(new IllegalStateException());
    poll(consumer(FLAKY_CACHE), "a", "b");

    assertThat(read(topicBean)).containsEntry("Unchecked", 2L);
    assertThat(read("io.kafkadedup:type=Cache" + owner + ",*"))
        .containsEntry("Calls", 1L)
        .containsEntry("Errors", 1L)
        .containsKey("DurationSeconds");
  }

  @Test
  void aSharedCacheIsCountedOnce() throws JMException {
    poll(consumer("dedup.cache.max.ids=100"), ids(0, 130));
    poll(consumer("dedup.cache.max.ids=100"), ids(130, 150));
    String bean = "io.kafkadedup:type=LocalCache,namespace=" + group + ",method=in_memory";
    assertThat(read(bean)).isEqualTo(Map.of("Size", 100L, "Evictions", 50L));

    letPass(Duration.ofHours(2));
    assertThat(read(bean)).isEqualTo(Map.of("Size", 0L, "Evictions", 50L));
  }

  @Test
  void beansGoWithTheLastConsumerAndTheirCountsComeBackWithTheNext() throws JMException {
    DedupPipeline one = consumer();
    DedupPipeline other = consumer();
    poll(one, "a");
    poll(other, "a");
    close(one);
    assertThat(read(topicBean)).containsEntry("Records", 2L);

    close(other);
    assertThat(server.queryNames(new ObjectName("*:namespace=" + group + ",*"), null)).isEmpty();

    poll(consumer(), "a");
    assertThat(read(topicBean)).containsEntry("Records", 3L).containsEntry("Duplicates", 2L);
  }

  @Test
  void aNameThatAnotherCopyOfTheLibraryHoldsIsLeftToIt() throws JMException {
    ObjectName taken = new ObjectName(topicBean);
    server.registerMBean(new Timer(), taken);
    try {
      DedupPipeline consumer = consumer();
      poll(consumer, "a");
      assertThat(read(topicBean + ",copy=2")).containsEntry("Unique", 1L);
      close(consumer);
      assertThat(server.isRegistered(taken)).isTrue();
    } finally {
      server.unregisterMBean(taken);
    }
  }

  @Test
  void anyGroupIdMakesAName() throws JMException {
    String odd = group + ",a=*:\"\n?";
    poll(consumer("group.id=" + odd), "a");
    assertThat(read("io.kafkadedup:type=Topic,group=" + ObjectName.quote(odd) + ",*"))
        .containsEntry("Unique", 1L);
  }

  private Map<String, Object> read(String pattern) throws JMException {
    List<ObjectName> names = List.copyOf(server.queryNames(new ObjectName(pattern), null));
    assertThat(names).hasSize(1);
    Map<String, Object> values = new TreeMap<>();
    for (MBeanAttributeInfo attribute : server.getMBeanInfo(names.get(0)).getAttributes()) {
      values.put(attribute.getName(), server.getAttribute(names.get(0), attribute.getName()));
    }
    return values;
  }
}
