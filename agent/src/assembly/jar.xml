<?xml version="1.0" encoding="UTF-8"?>
<!-- Each directory under parts/ is a constant of io.kafkadedup.agent.boot.JarBundle. -->
<assembly xmlns="http://maven.apache.org/ASSEMBLY/2.2.0" xmlns:xsi="http://www.w3.org/2001/XMLSchema-instance"
          xsi:schemaLocation="http://maven.apache.org/ASSEMBLY/2.2.0 https://maven.apache.org/xsd/assembly-2.2.0.xsd">
  <id>jar</id>
  <formats>
    <format>jar</format>
  </formats>
  <includeBaseDirectory>false</includeBaseDirectory>

  <fileSets>
    <fileSet>
      <!-- The only classes that the application can see. -->
      <directory>${project.build.outputDirectory}</directory>
      <outputDirectory/>
      <includes>
        <include>io/kafkadedup/agent/*.class</include>
        <include>io/kafkadedup/agent/boot/*.class</include>
      </includes>
    </fileSet>
  </fileSets>

  <!-- The modes are fixed, or they would follow the umask. -->
  <files>
    <file>
      <source>${project.basedir}/../LICENSE</source>
      <outputDirectory>META-INF</outputDirectory>
      <fileMode>0644</fileMode>
    </file>
    <file>
      <sources>
        <source>${project.build.directory}/licenses/THIRD-PARTY.txt</source>
        <source>${project.basedir}/../interceptor/target/licenses/THIRD-PARTY.txt</source>
      </sources>
      <outputDirectory>META-INF</outputDirectory>
      <destName>THIRD-PARTY.txt</destName>
      <fileMode>0644</fileMode>
    </file>
    <file>
      <source>${project.build.directory}/parts/kafka-dedup-agent-classes.jar</source>
      <outputDirectory>parts/agent</outputDirectory>
      <fileMode>0644</fileMode>
    </file>
    <file>
      <source>${project.basedir}/../interceptor/target/kafka-dedup-interceptor-${project.version}-all.jar</source>
      <outputDirectory>parts/library</outputDirectory>
      <fileMode>0644</fileMode>
    </file>
    <file>
      <!-- The part of Byte Buddy that the pom selects. -->
      <source>${project.build.directory}/parts/byte-buddy.jar</source>
      <outputDirectory>parts/bytebuddy</outputDirectory>
      <destName>byte-buddy-${byte-buddy.version}.jar</destName>
      <fileMode>0644</fileMode>
    </file>
  </files>

  <dependencySets>
    <dependencySet>
      <outputDirectory>parts/kafka</outputDirectory>
      <useProjectArtifact>false</useProjectArtifact>
      <includes>
        <include>org.apache.kafka:*</include>
      </includes>
    </dependencySet>
    <dependencySet>
      <outputDirectory>parts/slf4j</outputDirectory>
      <useProjectArtifact>false</useProjectArtifact>
      <includes>
        <include>org.slf4j:*</include>
      </includes>
    </dependencySet>
    <dependencySet>
      <outputDirectory>parts/opentelemetry</outputDirectory>
      <useProjectArtifact>false</useProjectArtifact>
      <includes>
        <include>io.opentelemetry:*</include>
      </includes>
    </dependencySet>
    <dependencySet>
      <outputDirectory>parts/commands</outputDirectory>
      <useProjectArtifact>false</useProjectArtifact>
      <excludes>
        <exclude>io.kafkadedup:*</exclude>
        <exclude>net.bytebuddy:*</exclude>
        <exclude>org.apache.kafka:*</exclude>
        <exclude>org.slf4j:*</exclude>
        <exclude>io.opentelemetry:*</exclude>
      </excludes>
    </dependencySet>
  </dependencySets>
</assembly>
