<?xml version="1.0" encoding="UTF-8"?>
<project xmlns="http://maven.apache.org/POM/4.0.0" xmlns:xsi="http://www.w3.org/2001/XMLSchema-instance"
         xsi:schemaLocation="http://maven.apache.org/POM/4.0.0 https://maven.apache.org/xsd/maven-4.0.0.xsd">
  <modelVersion>4.0.0</modelVersion>

  <parent>
    <groupId>io.kafkadedup</groupId>
    <artifactId>kafka-dedup-it</artifactId>
    <version>0.2.0</version>
  </parent>

  <artifactId>kafka-dedup-it-plain-app</artifactId>
  <description>A consumer that knows nothing of kafka-dedup.</description>

  <properties>
    <!-- JavaVersionsIT runs it on the oldest Java that the agent supports. -->
    <maven.compiler.release>11</maven.compiler.release>
  </properties>

  <dependencies>
    <dependency>
      <groupId>org.apache.kafka</groupId>
      <artifactId>kafka-clients</artifactId>
      <scope>provided</scope>
    </dependency>
  </dependencies>

  <build>
    <finalName>plain-app</finalName>
  </build>
</project>
