<?xml version="1.0" encoding="UTF-8"?>
<project xmlns="http://maven.apache.org/POM/4.0.0" xmlns:xsi="http://www.w3.org/2001/XMLSchema-instance"
         xsi:schemaLocation="http://maven.apache.org/POM/4.0.0 https://maven.apache.org/xsd/maven-4.0.0.xsd">
    <modelVersion>4.0.0</modelVersion>
    <parent>
        <groupId>org.shardproof</groupId>
        <artifactId>shardproof</artifactId>
        <version>0.1.0-SNAPSHOT</version>
    </parent>
    <artifactId>shardproof-simulation</artifactId>
    <packaging>jar</packaging>
    <description>The whole network under a seeded clock, network and disk.</description>

    <properties>
        <!-- The quick set ends before the optimising compiler would pay. -->
        <simulation.compiler>-XX:TieredStopAtLevel=1</simulation.compiler>
    </properties>

    <!-- Not of scope "test", so that they come along with the test jar. -->
    <dependencies>
        <!-- With zstd, which the nodes leave out. -->
        <dependency>
            <groupId>org.shardproof</groupId>
            <artifactId>shardproof-client</artifactId>
            <version>${project.version}</version>
        </dependency>
        <dependency>
            <groupId>org.shardproof</groupId>
            <artifactId>shardproof-ejb</artifactId>
            <version>${project.version}</version>
            <type>ejb</type>
        </dependency>
        <dependency>
            <groupId>org.shardproof</groupId>
            <artifactId>shardproof-web</artifactId>
            <version>${project.version}</version>
            <classifier>classes</classifier>
        </dependency>
        <dependency>
            <groupId>org.shardproof</groupId>
            <artifactId>shardproof-test-support</artifactId>
            <version>${project.version}</version>
            <scope>test</scope>
        </dependency>
        <dependency>
            <groupId>jakarta.platform</groupId>
            <artifactId>jakarta.jakartaee-api</artifactId>
            <scope>compile</scope>
        </dependency>
        <dependency>
            <groupId>com.h2database</groupId>
            <artifactId>h2</artifactId>
            <version>2.2.224</version>
        </dependency>
        <dependency>
            <groupId>org.eclipse.persistence</groupId>
            <artifactId>org.eclipse.persistence.jpa</artifactId>
            <version>4.0.1</version>
        </dependency>
        <!-- The resources build their replies with it. -->
        <dependency>
            <groupId>org.glassfish.jersey.core</groupId>
            <artifactId>jersey-common</artifactId>
            <version>3.1.11</version>
        </dependency>
        <dependency>
            <groupId>org.ow2.asm</groupId>
            <artifactId>asm-tree</artifactId>
            <version>9.9.1</version>
        </dependency>
    </dependencies>

    <build>
        <plugins>
            <plugin>
                <artifactId>maven-surefire-plugin</artifactId>
                <configuration>
                    <forkCount>1</forkCount>
                    <argLine>-Xmx1g -XX:+UseSerialGC ${simulation.compiler}</argLine>
                </configuration>
            </plugin>
            <plugin>
                <artifactId>maven-jar-plugin</artifactId>
                <configuration>
                    <skipIfEmpty>true</skipIfEmpty>
                </configuration>
                <executions>
                    <!-- For network-tests. -->
                    <execution>
                        <goals>
                            <goal>test-jar</goal>
                        </goals>
                    </execution>
                </executions>
            </plugin>
        </plugins>
    </build>

    <profiles>
        <profile>
            <id>soak</id>
            <properties>
                <simulation.compiler>-XX:+TieredCompilation</simulation.compiler>
            </properties>
        </profile>
    </profiles>
</project>
