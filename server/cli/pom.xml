<?xml version="1.0" encoding="UTF-8"?>
<project xmlns="http://maven.apache.org/POM/4.0.0" xmlns:xsi="http://www.w3.org/2001/XMLSchema-instance"
         xsi:schemaLocation="http://maven.apache.org/POM/4.0.0 https://maven.apache.org/xsd/maven-4.0.0.xsd">
  <modelVersion>4.0.0</modelVersion>

  <parent>
    <groupId>dev.saltus</groupId>
    <artifactId>saltus-parent</artifactId>
    <version>0.1.0</version>
    <relativePath>../../pom.xml</relativePath>
  </parent>

  <artifactId>saltus-cli</artifactId>
  <description>The command line.</description>

  <dependencies>
    <dependency>
      <groupId>dev.saltus</groupId>
      <artifactId>saltus-sdk</artifactId>
    </dependency>
    <dependency>
      <groupId>dev.saltus</groupId>
      <artifactId>saltus-service</artifactId>
    </dependency>
    <dependency>
      <groupId>info.picocli</groupId>
      <artifactId>picocli</artifactId>
      <version>4.7.7</version>
    </dependency>
    <dependency>
      <groupId>ch.qos.logback</groupId>
      <artifactId>logback-classic</artifactId>
    </dependency>
  </dependencies>

  <build>
    <finalName>saltus</finalName>
    <plugins>
      <!-- target/lib holds all that the command needs. The manifest names the jars, so a stale one is harmless. -->
      <plugin>
        <artifactId>maven-jar-plugin</artifactId>
        <configuration>
          <archive>
            <manifest>
              <mainClass>dev.saltus.cli.Saltus</mainClass>
              <addClasspath>true</addClasspath>
              <classpathPrefix>lib/</classpathPrefix>
              <addDefaultImplementationEntries>true</addDefaultImplementationEntries>
            </manifest>
          </archive>
        </configuration>
      </plugin>
      <plugin>
        <artifactId>maven-dependency-plugin</artifactId>
        <executions>
          <execution>
            <phase>package</phase>
            <goals>
              <goal>copy-dependencies</goal>
            </goals>
            <configuration>
              <includeScope>runtime</includeScope>
              <outputDirectory>${project.build.directory}/lib</outputDirectory>
              <overWriteReleases>true</overWriteReleases>
              <silent>true</silent>
            </configuration>
          </execution>
        </executions>
      </plugin>
    </plugins>
  </build>

  <profiles>
    <!-- The container image: see docs/kubernetes.md. -->
    <profile>
      <id>image</id>
      <properties>
        <image.goal>buildTar</image.goal>
        <image.base>eclipse-temurin:17-jre</image.base>
        <image.name>saltus:${project.version}</image.name>
      </properties>
      <build>
        <plugins>
          <plugin>
            <groupId>com.google.cloud.tools</groupId>
            <artifactId>jib-maven-plugin</artifactId>
            <version>3.5.2</version>
            <configuration>
              <from>
                <image>${image.base}</image>
              </from>
              <to>
                <image>${image.name}</image>
              </to>
              <containerizingMode>packaged</containerizingMode>
              <container>
                <!-- Java does not read JAVA_OPTS, so a shell passes it on. With exec, Java gets SIGTERM. -->
                <entrypoint>
                  <arg>sh</arg>
                  <arg>-fc</arg>
                  <arg>exec java $JAVA_OPTS -cp @/app/jib-classpath-file dev.saltus.cli.Saltus "$@"</arg>
                  <arg>saltus</arg>
                </entrypoint>
                <user>65532:65532</user>
                <args>serve</args>
                <!-- Beyond loopback, so the server starts only with credentials or an explicit flag. -->
                <environment>
                  <SALTUS_HOST>0.0.0.0</SALTUS_HOST>
                </environment>
                <ports>50051</ports>
              </container>
            </configuration>
            <executions>
              <execution>
                <phase>package</phase>
                <goals>
                  <goal>${image.goal}</goal>
                </goals>
              </execution>
            </executions>
          </plugin>
        </plugins>
      </build>
    </profile>
  </profiles>
</project>
