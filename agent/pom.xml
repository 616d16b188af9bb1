<?xml version="1.0" encoding="UTF-8"?>
<project xmlns="http://maven.apache.org/POM/4.0.0" xmlns:xsi="http://www.w3.org/2001/XMLSchema-instance"
         xsi:schemaLocation="http://maven.apache.org/POM/4.0.0 https://maven.apache.org/xsd/maven-4.0.0.xsd">
  <modelVersion>4.0.0</modelVersion>

  <parent>
    <groupId>io.kafkadedup</groupId>
    <artifactId>kafka-dedup</artifactId>
    <version>0.2.0</version>
  </parent>

  <artifactId>kafka-dedup-agent</artifactId>
  <name>kafka-dedup-agent</name>
  <description>The -javaagent and the operator's commands.</description>

  <properties>
    <byte-buddy.version>1.18.17</byte-buddy.version>
  </properties>

  <!-- All are optional, because the jar carries them: src/assembly/jar.xml sorts them into parts. -->
  <dependencies>
    <dependency>
      <groupId>io.kafkadedup</groupId>
      <artifactId>kafka-dedup-interceptor</artifactId>
      <optional>true</optional>
      <exclusions>
        <!-- The self-contained jar runs in its place, and there these have other names. -->
        <exclusion>
          <groupId>*</groupId>
          <artifactId>*</artifactId>
        </exclusion>
      </exclusions>
    </dependency>
    <dependency>
      <groupId>net.bytebuddy</groupId>
      <artifactId>byte-buddy</artifactId>
      <version>${byte-buddy.version}</version>
      <optional>true</optional>
    </dependency>
    <dependency>
      <groupId>org.apache.kafka</groupId>
      <artifactId>kafka-clients</artifactId>
      <optional>true</optional>
    </dependency>
    <dependency>
      <groupId>org.slf4j</groupId>
      <artifactId>slf4j-api</artifactId>
      <optional>true</optional>
    </dependency>
    <dependency>
      <groupId>org.slf4j</groupId>
      <artifactId>slf4j-simple</artifactId>
      <optional>true</optional>
    </dependency>
    <dependency>
      <groupId>info.picocli</groupId>
      <artifactId>picocli</artifactId>
      <version>4.7.7</version>
      <optional>true</optional>
    </dependency>
    <dependency>
      <groupId>com.fasterxml.jackson.core</groupId>
      <artifactId>jackson-core</artifactId>
      <optional>true</optional>
    </dependency>
    <dependency>
      <groupId>io.opentelemetry</groupId>
      <artifactId>opentelemetry-api</artifactId>
      <optional>true</optional>
    </dependency>
    <dependency>
      <groupId>io.opentelemetry</groupId>
      <artifactId>opentelemetry-sdk</artifactId>
      <optional>true</optional>
    </dependency>
    <dependency>
      <groupId>io.opentelemetry</groupId>
      <artifactId>opentelemetry-sdk-extension-autoconfigure</artifactId>
      <optional>true</optional>
    </dependency>
    <dependency>
      <groupId>io.opentelemetry</groupId>
      <artifactId>opentelemetry-exporter-otlp</artifactId>
      <optional>true</optional>
      <exclusions>
        <exclusion>
          <groupId>io.opentelemetry</groupId>
          <artifactId>opentelemetry-exporter-sender-okhttp</artifactId>
        </exclusion>
      </exclusions>
    </dependency>
    <dependency>
      <groupId>io.opentelemetry</groupId>
      <artifactId>opentelemetry-exporter-sender-jdk</artifactId>
      <optional>true</optional>
    </dependency>
    <dependency>
      <groupId>com.dynatrace.hash4j</groupId>
      <artifactId>hash4j</artifactId>
      <scope>test</scope>
    </dependency>
  </dependencies>

  <build>
    <finalName>kafka-dedup-agent</finalName>
    <pluginManagement>
      <plugins>
        <plugin>
          <artifactId>maven-javadoc-plugin</artifactId>
          <configuration>
            <!-- The agent has no API beyond its entry point. -->
            <sourcepath>${project.basedir}/src/java8/java</sourcepath>
          </configuration>
        </plugin>
      </plugins>
    </pluginManagement>
    <plugins>
      <plugin>
        <artifactId>maven-compiler-plugin</artifactId>
        <executions>
          <execution>
            <!-- Java 8 must be able to load the entry point, to be told that it is too old. -->
            <id>java8</id>
            <goals>
              <goal>compile</goal>
            </goals>
            <configuration>
              <release>8</release>
              <compileSourceRoots>
                <root>${project.basedir}/src/java8/java</root>
              </compileSourceRoots>
              <compilerArgs combine.self="override">
                <arg>-Xlint:-options</arg>
              </compilerArgs>
              <proc>none</proc>
            </configuration>
          </execution>
        </executions>
      </plugin>
      <plugin>
        <groupId>org.codehaus.mojo</groupId>
        <artifactId>build-helper-maven-plugin</artifactId>
        <executions>
          <execution>
            <id>released-names</id>
            <goals>
              <goal>add-test-source</goal>
            </goals>
            <configuration>
              <sources>
                <source>../interceptor/src/released/java</source>
              </sources>
            </configuration>
          </execution>
          <execution>
            <!-- So late that only the sources jar gets it. -->
            <id>entry-point-source</id>
            <phase>prepare-package</phase>
            <goals>
              <goal>add-resource</goal>
            </goals>
            <configuration>
              <resources>
                <resource>
                  <directory>src/java8/java</directory>
                </resource>
              </resources>
            </configuration>
          </execution>
        </executions>
      </plugin>
      <plugin>
        <groupId>org.codehaus.mojo</groupId>
        <artifactId>license-maven-plugin</artifactId>
      </plugin>
      <plugin>
        <artifactId>maven-jar-plugin</artifactId>
        <configuration>
          <classifier>classes</classifier>
          <outputDirectory>${project.build.directory}/parts</outputDirectory>
          <excludes>
            <exclude>io/kafkadedup/agent/*.class</exclude>
            <exclude>io/kafkadedup/agent/boot/**</exclude>
          </excludes>
          <archive>
            <manifest>
              <addDefaultImplementationEntries>true</addDefaultImplementationEntries>
            </manifest>
          </archive>
        </configuration>
      </plugin>
      <plugin>
        <!-- Of Byte Buddy's 4.7 MB, ConfigHookVisitor uses only the copy of ASM and one constant. -->
        <artifactId>maven-antrun-plugin</artifactId>
        <executions>
          <execution>
            <phase>prepare-package</phase>
            <goals>
              <goal>run</goal>
            </goals>
            <configuration>
              <target>
                <delete file="${project.build.directory}/parts/byte-buddy.jar"/>
                <zip destfile="${project.build.directory}/parts/byte-buddy.jar" filesonly="true"
                     modificationtime="${project.build.outputTimestamp}">
                  <zipfileset src="${net.bytebuddy:byte-buddy:jar}">
                    <include name="META-INF/LICENSE"/>
                    <include name="META-INF/NOTICE"/>
                    <include name="META-INF/licenses/*"/>
                    <include name="net/bytebuddy/jar/asm/*.class"/>
                    <!-- OpenedClassReader.ASM_API, and what the JVM loads to read it. -->
                    <include name="net/bytebuddy/utility/OpenedClassReader.class"/>
                    <include name="net/bytebuddy/utility/AsmClassReader*.class"/>
                    <include name="net/bytebuddy/utility/privilege/GetSystemPropertyAction.class"/>
                  </zipfileset>
                </zip>
              </target>
            </configuration>
          </execution>
        </executions>
      </plugin>
      <plugin>
        <artifactId>maven-assembly-plugin</artifactId>
        <executions>
          <execution>
            <phase>package</phase>
            <goals>
              <goal>single</goal>
            </goals>
            <configuration>
              <descriptors>
                <descriptor>src/assembly/jar.xml</descriptor>
              </descriptors>
              <appendAssemblyId>false</appendAssemblyId>
              <!-- A nested jar is read in place, which it cannot be if it is compressed. -->
              <recompressZippedFiles>false</recompressZippedFiles>
              <archive>
                <manifest>
                  <mainClass>io.kafkadedup.agent.Agent</mainClass>
                  <addDefaultImplementationEntries>true</addDefaultImplementationEntries>
                </manifest>
                <manifestEntries>
                  <Premain-Class>io.kafkadedup.agent.Agent</Premain-Class>
                  <Can-Retransform-Classes>true</Can-Retransform-Classes>
                  <!-- For Kafka's compression libraries. It applies to java -jar alone. -->
                  <Enable-Native-Access>ALL-UNNAMED</Enable-Native-Access>
                </manifestEntries>
              </archive>
            </configuration>
          </execution>
        </executions>
      </plugin>
    </plugins>
  </build>
</project>
