<?xml version="1.0" encoding="UTF-8"?>
<project xmlns="http://maven.apache.org/POM/4.0.0" xmlns:xsi="http://www.w3.org/2001/XMLSchema-instance"
         xsi:schemaLocation="http://maven.apache.org/POM/4.0.0 https://maven.apache.org/xsd/maven-4.0.0.xsd">
    <modelVersion>4.0.0</modelVersion>
    <parent>
        <groupId>org.shardproof</groupId>
        <artifactId>shardproof</artifactId>
        <version>0.1.0-SNAPSHOT</version>
    </parent>
    <artifactId>shardproof-architecture-tests</artifactId>
    <packaging>jar</packaging>
    <description>Checks the borders between the product's packages.</description>

    <dependencies>
        <dependency>
            <groupId>org.shardproof</groupId>
            <artifactId>shardproof-ejb</artifactId>
            <version>${project.version}</version>
            <type>ejb</type>
            <scope>test</scope>
        </dependency>
        <dependency>
            <groupId>org.shardproof</groupId>
            <artifactId>shardproof-batch-jobs</artifactId>
            <version>${project.version}</version>
            <type>ejb</type>
            <scope>test</scope>
        </dependency>
        <dependency>
            <groupId>org.shardproof</groupId>
            <artifactId>shardproof-web</artifactId>
            <version>${project.version}</version>
            <classifier>classes</classifier>
            <scope>test</scope>
        </dependency>
        <dependency>
            <groupId>org.shardproof</groupId>
            <artifactId>shardproof-cli</artifactId>
            <version>${project.version}</version>
            <scope>test</scope>
        </dependency>
        <dependency>
            <groupId>com.tngtech.archunit</groupId>
            <artifactId>archunit</artifactId>
            <version>1.4.1</version>
            <scope>test</scope>
        </dependency>
    </dependencies>

    <build>
        <plugins>
            <plugin>
                <artifactId>maven-jar-plugin</artifactId>
                <configuration>
                    <skipIfEmpty>true</skipIfEmpty>
                </configuration>
            </plugin>
        </plugins>
    </build>
</project>
