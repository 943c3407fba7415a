<?xml version="1.0" encoding="UTF-8"?>
<project xmlns="http://maven.apache.org/POM/4.0.0" xmlns:xsi="http://www.w3.org/2001/XMLSchema-instance"
         xsi:schemaLocation="http://maven.apache.org/POM/4.0.0 https://maven.apache.org/xsd/maven-4.0.0.xsd">
    <modelVersion>4.0.0</modelVersion>
    <parent>
        <groupId>org.shardproof</groupId>
        <artifactId>shardproof</artifactId>
        <version>0.1.0-SNAPSHOT</version>
    </parent>
    <artifactId>shardproof-gateway</artifactId>
    <packaging>jar</packaging>
    <description>S3 and the file browser, on the owner's side.</description>

    <dependencies>
        <dependency>
            <groupId>org.shardproof</groupId>
            <artifactId>shardproof-client</artifactId>
            <version>${project.version}</version>
        </dependency>
        <dependency>
            <groupId>org.eclipse.jetty</groupId>
            <artifactId>jetty-server</artifactId>
            <version>12.1.15</version>
        </dependency>
        <dependency>
            <groupId>software.amazon.awssdk</groupId>
            <artifactId>s3</artifactId>
            <version>2.59.7</version>
            <scope>test</scope>
            <exclusions>
                <exclusion>
                    <groupId>software.amazon.awssdk</groupId>
                    <artifactId>netty-nio-client</artifactId>
                </exclusion>
            </exclusions>
        </dependency>
        <dependency>
            <groupId>org.shardproof</groupId>
            <artifactId>shardproof-test-support</artifactId>
            <version>${project.version}</version>
            <scope>test</scope>
        </dependency>
    </dependencies>

    <build>
        <resources>
            <resource>
                <directory>src/main/resources</directory>
            </resource>
            <!-- The file browser has the console's look and words. -->
            <resource>
                <directory>../web/src/main/resources</directory>
                <includes>
                    <include>pages/console/assets/console.css</include>
                    <include>pages/console/assets/icon.svg</include>
                    <include>pages/console/assets/dom.js</include>
                    <include>pages/console/assets/figures.js</include>
                    <include>pages/console/assets/parts.js</include>
                    <include>pages/console/assets/terms.js</include>
                </includes>
            </resource>
        </resources>
        <plugins>
            <plugin>
                <artifactId>maven-surefire-plugin</artifactId>
                <configuration>
                    <!-- The tests end before the optimising compiler would pay. -->
                    <argLine>-XX:+UseSerialGC -XX:TieredStopAtLevel=1</argLine>
                </configuration>
            </plugin>
        </plugins>
    </build>
</project>
