<?xml version="1.0" encoding="UTF-8"?>
<project xmlns="http://maven.apache.org/POM/4.0.0" xmlns:xsi="http://www.w3.org/2001/XMLSchema-instance"
         xsi:schemaLocation="http://maven.apache.org/POM/4.0.0 https://maven.apache.org/xsd/maven-4.0.0.xsd">
  <modelVersion>4.0.0</modelVersion>

  <parent>
    <groupId>io.kafkadedup</groupId>
    <artifactId>kafka-dedup</artifactId>
    <version>0.2.0</version>
  </parent>

  <artifactId>kafka-dedup-it</artifactId>
  <packaging>pom</packaging>
  <description>Black-box tests of the built jars, the demo, examples and benchmarks.</description>

  <modules>
    <module>support</module>
    <module>plain-app</module>
    <module>boot-app</module>
    <module>actuator</module>
    <module>demo</module>
    <module>relay</module>
    <module>tests</module>
    <module>benchmarks</module>
  </modules>

  <properties>
    <maven.compiler.release>17</maven.compiler.release>
    <!-- Nothing here is published. -->
    <maven.install.skip>true</maven.install.skip>
    <maven.deploy.skip>true</maven.deploy.skip>
    <maven.source.skip>true</maven.source.skip>
    <maven.javadoc.skip>true</maven.javadoc.skip>
    <gpg.skip>true</gpg.skip>
  </properties>

  <dependencyManagement>
    <dependencies>
      <dependency>
        <groupId>io.kafkadedup</groupId>
        <artifactId>kafka-dedup-it-support</artifactId>
        <version>${project.version}</version>
      </dependency>
    </dependencies>
  </dependencyManagement>

  <build>
    <pluginManagement>
      <plugins>
        <plugin>
          <artifactId>maven-failsafe-plugin</artifactId>
          <configuration>
            <systemPropertyVariables>
              <project.root>${maven.multiModuleProjectDirectory}</project.root>
              <project.version>${project.version}</project.version>
            </systemPropertyVariables>
          </configuration>
          <executions>
            <execution>
              <goals>
                <goal>integration-test</goal>
                <goal>verify</goal>
              </goals>
            </execution>
          </executions>
        </plugin>
      </plugins>
    </pluginManagement>
  </build>

  <profiles>
    <profile>
      <id>full</id>
      <modules>
        <module>boot3-jars</module>
        <module>debezium</module>
        <module>frameworks</module>
      </modules>
    </profile>
  </profiles>
</project>
