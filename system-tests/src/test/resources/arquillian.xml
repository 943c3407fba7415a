<?xml version="1.0" encoding="UTF-8"?>
<arquillian xmlns="http://jboss.org/schema/arquillian">
    <container qualifier="payara" default="true">
        <configuration>
            <property name="adminHost">127.0.0.1</property>
            <property name="adminPort">${shardproof.adminPort}</property>
            <property name="authorisation">true</property>
            <property name="adminUser">admin</property>
            <property name="adminPassword">${shardproof.adminPassword}</property>
            <property name="httpPort">${shardproof.httpPort}</property>
        </configuration>
    </container>
</arquillian>
