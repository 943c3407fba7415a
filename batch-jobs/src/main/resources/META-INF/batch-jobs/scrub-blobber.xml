<?xml version="1.0" encoding="UTF-8"?>
<job id="scrub-blobber" xmlns="https://jakarta.ee/xml/ns/jakartaee" version="2.0">
    <!-- Read and write count files and directories. The exit status says how many were damaged. -->
    <step id="check-shards">
        <properties>
            <!-- A chunk is one transaction, and one shard can take hours at the throttled rate. -->
            <property name="jakarta.transaction.global.timeout" value="604800"/>
        </properties>
        <chunk item-count="500" time-limit="10">
            <reader ref="scrubReader"/>
            <processor ref="scrubChecker"/>
            <writer ref="scrubRecorder"/>
        </chunk>
    </step>
</job>
