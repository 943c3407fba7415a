<?xml version="1.0" encoding="UTF-8"?>
<project xmlns="http://maven.apache.org/POM/4.0.0" xmlns:xsi="http://www.w3.org/2001/XMLSchema-instance"
         xsi:schemaLocation="http://maven.apache.org/POM/4.0.0 https://maven.apache.org/xsd/maven-4.0.0.xsd">
    <modelVersion>4.0.0</modelVersion>
    <parent>
        <groupId>org.shardproof</groupId>
        <artifactId>shardproof</artifactId>
        <version>0.1.0-SNAPSHOT</version>
    </parent>
    <artifactId>shardproof-example</artifactId>
    <packaging>jar</packaging>
    <description>A program that uses the SDK. The system tests run it.</description>

    <dependencies>
        <dependency>
            <groupId>org.shardproof</groupId>
            <artifactId>shardproof-client</artifactId>
            <version>${project.version}</version>
        </dependency>
        <!-- HttpClient logs through SLF4J, which prints a warning unless it finds a provider. -->
        <dependency>
            <groupId>org.slf4j</groupId>
            <artifactId>slf4j-nop</artifactId>
            <version>2.0.17</version>
            <scope>runtime</scope>
            <optional>true</optional>
        </dependency>
    </dependencies>
</project>
