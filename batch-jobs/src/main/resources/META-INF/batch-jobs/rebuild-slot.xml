<?xml version="1.0" encoding="UTF-8"?>
<job id="rebuild-slot" xmlns="https://jakarta.ee/xml/ns/jakartaee" version="2.0">
    <!-- Read counts files, write the shards that were rebuilt, and filter those that were sound already. -->
    <step id="rebuild-shards" next="adopt-tree">
        <properties>
            <!-- A chunk is one transaction, and one shard can take hours over a slow link. -->
            <property name="jakarta.transaction.global.timeout" value="604800"/>
        </properties>
        <chunk item-count="16" time-limit="10">
            <reader ref="fileRecordReader"/>
            <processor ref="shardRebuilder"/>
            <writer ref="shardInstaller"/>
        </chunk>
    </step>
    <step id="adopt-tree">
        <batchlet ref="treeAdopter"/>
    </step>
</job>
