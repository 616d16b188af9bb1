package io.kafkadedup.it.telemetry;

import static org.assertj.core.api.Assertions.assertThat;

import org.junit.jupiter.api.Test;

/** No OpenTelemetry API on the class path. */
class NoApiIT {
  private final Application application = new Application();

  @Test
  void theSelfContainedJarHasTheCountsOnMBeans() {
    application.useSelfContainedJar();
    runAndCheck();
  }

  @Test
  void soHasTheAgent() {
    application.options.add(Application.AGENT);
    runAndCheck();
  }

  private void runAndCheck() {
    assertThat(application.run(MBeanApp.class))
        .doesNotContain("WARN", "ERROR")
        .contains(
            "Topic.Records=" + Traffic.SENT + ";",
            "Topic.Unique=" + Traffic.UNIQUE + ";",
            "Topic.Duplicates=" + Traffic.DUPLICATES + ";",
            "Topic.Dropped=" + Traffic.DUPLICATES + ";",
            "Topic.NoId=2;",
            "Topic.Bypassed=1;",
            "Topic.Unchecked=0;",
            "Cache.Errors=0;",
            "LocalCache.Size=" + Traffic.UNIQUE + ";",
            "LocalCache.Evictions=0;",
            "left after close: []");
  }
}
