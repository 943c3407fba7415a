<?xml version="1.0" encoding="UTF-8"?>
<!--
  Turns Payara's stock domain.xml into Shardproof's. It runs before every start, on the file as the server
  last saved it, so applying it twice must give the same result as applying it once.
-->
<xsl:stylesheet version="1.0" xmlns:xsl="http://www.w3.org/1999/XSL/Transform">
    <xsl:output method="xml" encoding="UTF-8" indent="yes"/>
    <xsl:strip-space elements="*"/>

    <!-- HTTP. The admin console takes the next port; the listeners that are off are parked on the eight after. -->
    <xsl:param name="port" select="9400"/>
    <!-- Only the nodes' port can be opened to other machines. With TLS it uses the key "shardproof" in the keystore. -->
    <xsl:param name="address" select="'127.0.0.1'"/>
    <xsl:param name="tls" select="'false'"/>
    <!-- Whether the admin listener is on. -->
    <xsl:param name="admin" select="'true'"/>
    <xsl:param name="heap" select="'1g'"/>
    <xsl:param name="cores" select="4"/>
    <!-- The path of host.properties, which tells the EAR what nodes to host. -->
    <xsl:param name="config"/>

    <!-- The secret by which the servers of a domain know each other. -->
    <xsl:param name="secret"/>

    <xsl:template match="@*|node()">
        <xsl:copy><xsl:apply-templates select="@*|node()"/></xsl:copy>
    </xsl:template>

    <!-- Elements that are written afresh below. -->
    <xsl:template match="phone-home-runtime-configuration | hazelcast-runtime-configuration
                         | hazelcast-config-specific-configuration | jms-service | ejb-container | das-config"/>

    <!-- No phone-home, no data grid, no discovery and no message broker. -->
    <xsl:template match="/domain">
        <xsl:copy>
            <xsl:apply-templates select="@*|node()"/>
            <phone-home-runtime-configuration enabled="false"/>
            <hazelcast-runtime-configuration interface="127.0.0.1" das-bind-address="127.0.0.1"
                    das-public-address="127.0.0.1" das-port="{$port + 7}" start-port="{$port + 7}"
                    auto-increment-port="false" discovery-mode="tcpip" tcpip-members="127.0.0.1:{$port + 7}"/>
        </xsl:copy>
    </xsl:template>

    <xsl:template match="configs/config">
        <xsl:copy>
            <xsl:apply-templates select="@*|node()"/>
            <!-- Again here, or Payara adds one of its own that is on. -->
            <phone-home-runtime-configuration enabled="false"/>
            <hazelcast-config-specific-configuration enabled="false"/>
            <jms-service type="DISABLED" default-jms-host="default_JMS_host">
                <jms-host name="default_JMS_host" host="127.0.0.1" port="{$port + 8}"/>
            </jms-service>
            <!-- Every node's timers may fire at once, and the pool grows past its core only when its queue is full. -->
            <ejb-container>
                <!-- No timer is persistent, and an instance of a deployment group would have no table to keep one in. -->
                <ejb-timer-service ejb-timer-service="None" minimum-delivery-interval-in-millis="100">
                    <!-- Payara otherwise deletes a timer that fails twice, as one may while the server stops. -->
                    <property name="reschedule-failed-timer" value="true"/>
                </ejb-timer-service>
                <property name="thread-core-pool-size" value="64"/>
                <property name="thread-max-pool-size" value="64"/>
            </ejb-container>
        </xsl:copy>
    </xsl:template>

    <!--
      Payara cannot load its own XML schemas from a path with letters outside ASCII, and then cannot start its timer
      service. Nothing is deployed by dropping files, so the directory scanners are off too.
    -->
    <xsl:template match="admin-service">
        <xsl:copy>
            <xsl:apply-templates select="@*|node()"/>
            <das-config deploy-xml-validation="none" autodeploy-enabled="false" dynamic-reload-enabled="false"/>
        </xsl:copy>
    </xsl:template>

    <!-- The stock secret, and the keys of the stock principals, are the same in every copy of Payara. -->
    <xsl:template match="secure-admin">
        <xsl:copy>
            <xsl:copy-of select="@*"/>
            <xsl:attribute name="special-admin-indicator"><xsl:value-of select="$secret"/></xsl:attribute>
            <xsl:apply-templates select="*[not(contains(@dn, 'O=Payara Foundation'))]"/>
        </xsl:copy>
    </xsl:template>

    <!-- Listeners. Only HTTP and, if asked for, the admin console are on. -->
    <xsl:template match="network-listener | iiop-listener | jmx-connector">
        <xsl:variable name="offset">
            <xsl:choose>
                <xsl:when test="@name = 'http-listener-1'">0</xsl:when>
                <xsl:when test="@name = 'admin-listener'">1</xsl:when>
                <xsl:when test="self::network-listener">2</xsl:when>
                <xsl:when test="@id = 'SSL'">4</xsl:when>
                <xsl:when test="@id = 'SSL_MUTUALAUTH'">5</xsl:when>
                <xsl:when test="self::iiop-listener">3</xsl:when>
                <xsl:otherwise>6</xsl:otherwise>
            </xsl:choose>
        </xsl:variable>
        <xsl:copy>
            <xsl:copy-of select="@*"/>
            <xsl:attribute name="address">
                <xsl:choose>
                    <xsl:when test="$offset = 0"><xsl:value-of select="$address"/></xsl:when>
                    <xsl:otherwise>127.0.0.1</xsl:otherwise>
                </xsl:choose>
            </xsl:attribute>
            <!-- Each instance of a deployment group has ports of its own, as system properties. -->
            <xsl:if test="ancestor::config/@name = 'server-config'">
                <xsl:attribute name="port"><xsl:value-of select="$port + $offset"/></xsl:attribute>
            </xsl:if>
            <xsl:attribute name="enabled"><xsl:value-of select="$offset = 0 or ($offset = 1 and $admin = 'true')"/></xsl:attribute>
            <xsl:apply-templates/>
        </xsl:copy>
    </xsl:template>

    <!--
      The web container does not start if this virtual server names a listener that is off. With no name at all it would be
      served on every listener, so it gets one that no listener has.
    -->
    <xsl:template match="virtual-server[@id = '__asadmin']/@network-listeners">
        <xsl:attribute name="network-listeners">
            <xsl:choose>
                <xsl:when test="$admin = 'true'">admin-listener</xsl:when>
                <xsl:otherwise>none</xsl:otherwise>
            </xsl:choose>
        </xsl:attribute>
    </xsl:template>

    <!-- The admin server reaches its instances at the address that they listen on. -->
    <xsl:template match="node/@node-host[. = 'localhost']">
        <xsl:attribute name="node-host">127.0.0.1</xsl:attribute>
    </xsl:template>

    <xsl:template match="protocol[@name = 'http-listener-1']">
        <protocol name="http-listener-1" security-enabled="{$tls}">
            <xsl:apply-templates select="*[not(self::ssl)]"/>
            <xsl:if test="$tls = 'true'">
                <ssl classname="com.sun.enterprise.security.ssl.GlassfishSSLImpl" cert-nickname="shardproof"/>
            </xsl:if>
        </protocol>
    </xsl:template>

    <!-- No version headers, and no protocol but HTTP/1.1. Uploads over HTTP/2 take twice as long. -->
    <xsl:template match="protocol/http">
        <xsl:copy>
            <xsl:copy-of select="@*"/>
            <xsl:attribute name="server-header">false</xsl:attribute>
            <xsl:attribute name="xpowered-by">false</xsl:attribute>
            <xsl:attribute name="http2-enabled">false</xsl:attribute>
            <xsl:attribute name="websockets-support-enabled">false</xsl:attribute>
            <xsl:if test="../@name = 'http-listener-1'">
                <!-- This is really the number of requests per connection. -->
                <xsl:attribute name="max-connections">-1</xsl:attribute>
                <!-- The request that ends an upload hashes the whole shard, which takes hours for the largest. -->
                <xsl:attribute name="request-timeout-seconds">172800</xsl:attribute>
            </xsl:if>
            <xsl:apply-templates/>
        </xsl:copy>
    </xsl:template>

    <!-- Nodes call each other through this pool while they serve a request, so a small one would deadlock.
         AdmissionFilter shares these threads out. -->
    <xsl:template match="thread-pool[@name = 'http-thread-pool']">
        <thread-pool name="http-thread-pool" min-thread-pool-size="256" max-thread-pool-size="256"
                max-queue-size="4096"/>
    </xsl:template>

    <!-- AUTO_SERVER would open a port. H2's default write delay loses Batch checkpoints in a kill. -->
    <xsl:template match="jdbc-connection-pool[@name = '__TimerPool' or @name = 'H2Pool']/property[@name = 'URL']">
        <property name="URL" value="{substring-before(concat(@value, ';'), ';')};WRITE_DELAY=0"/>
    </xsl:template>

    <!-- The EAR makes a broken Batch database anew, and the pool must then drop its connections to the old one. -->
    <xsl:template match="jdbc-connection-pool[@name = '__TimerPool']">
        <xsl:copy>
            <xsl:copy-of select="@*"/>
            <xsl:attribute name="is-connection-validation-required">true</xsl:attribute>
            <xsl:attribute name="validation-table-name">DUAL</xsl:attribute>
            <xsl:apply-templates/>
        </xsl:copy>
    </xsl:template>

    <!-- Batch commits through XA, so a kill leaves in-doubt transactions that hold table locks. -->
    <xsl:template match="transaction-service">
        <xsl:copy>
            <xsl:copy-of select="@*"/>
            <xsl:attribute name="automatic-recovery">true</xsl:attribute>
            <xsl:apply-templates/>
        </xsl:copy>
    </xsl:template>

    <xsl:template match="java-config">
        <xsl:copy>
            <xsl:copy-of select="@*"/>
            <xsl:attribute name="debug-options">
                <xsl:text>-agentlib:jdwp=transport=dt_socket,server=y,suspend=n,address=127.0.0.1:</xsl:text>
                <xsl:value-of select="$port + 9"/>
            </xsl:attribute>
            <xsl:apply-templates/>
            <jvm-options>-Xmx<xsl:value-of select="$heap"/></jvm-options>
            <!-- H2 closes its files when the heap runs out, and the server would stay up serving nothing. -->
            <jvm-options>-XX:+ExitOnOutOfMemoryError</jvm-options>
            <!-- A JVM that another has started cannot be signalled for a thread dump, so jstack and jcmd need this. -->
            <jvm-options>-XX:+StartAttachListener</jvm-options>
            <!-- Payara's services race each other when several threads start them, and now and then that stops the server. -->
            <jvm-options>-Dorg.glassfish.startupThreadPolicy=USE_NO_THREADS</jvm-options>
            <!-- Grizzly otherwise queues megabytes on the heap for each client that does not read its reply. -->
            <jvm-options>-Dorg.glassfish.grizzly.http.io.OutputBuffer.isBlocking=true</jvm-options>
            <!-- In smaller regions, the arrays that carry file data would each be given regions of their own. -->
            <jvm-options>-XX:G1HeapRegionSize=16m</jvm-options>
            <!-- The JVM would wake 20 times a second for jstat's counters. JDK 25 has neither the option nor the need. -->
            <jvm-options>[17|21]-XX:PerfDataSamplingInterval=5000</jvm-options>
            <!-- The JVM would go through all compiled code for each MiB of it that is replaced, as much is in the first hours. -->
            <jvm-options>[17|19]-XX:SweeperThreshold=10</jvm-options>
            <xsl:if test="$cores &lt; 4 and ../@name = 'server-config'">
                <jvm-options>-XX:CompilerDirectivesFile=${com.sun.aas.instanceRoot}/config/compiler.json</jvm-options>
            </xsl:if>
            <!-- Each thread would keep a native buffer for its largest read or write, until there is room for no more. -->
            <jvm-options>-Djdk.nio.maxCachedBufferSize=262144</jvm-options>
            <!-- The web container's error pages would show Payara's version. -->
            <jvm-options>-Dproduct.name=Shardproof</jvm-options>
            <!-- Malformed header and trailer lines are refused, since a proxy might read them otherwise. -->
            <jvm-options>-Dorg.glassfish.grizzly.http.STRICT_HEADER_NAME_VALIDATION_RFC_9110=true</jvm-options>
            <jvm-options>-Dorg.glassfish.grizzly.http.STRICT_HEADER_VALUE_VALIDATION_RFC_9110=true</jvm-options>
            <jvm-options>--add-modules=jdk.incubator.vector</jvm-options>
            <jvm-options>-Dshardproof.config=<xsl:value-of select="$config"/></jvm-options>
            <jvm-options>-Dfile.encoding=UTF-8</jvm-options>
            <jvm-options>-Dhazelcast.phone.home.enabled=false</jvm-options>
            <jvm-options>-Dhazelcast.socket.bind.any=false</jvm-options>
            <jvm-options>-Dcom.sun.enterprise.tools.admingui.NO_NETWORK=true</jvm-options>
            <jvm-options>-Dh2.bindAddress=127.0.0.1</jvm-options>
            <jvm-options>-Djava.rmi.server.hostname=127.0.0.1</jvm-options>
        </xsl:copy>
    </xsl:template>

    <!-- Earlier values of the options above. -->
    <xsl:template match="jvm-options[starts-with(., '-Xmx') or . = '--add-modules=jdk.incubator.vector'
                         or starts-with(., '-Dshardproof.config=') or starts-with(., '-Dfile.encoding=')
                         or starts-with(., '-XX:CompilerDirectivesFile=') or starts-with(., '-Dorg.glassfish.startupThreadPolicy=')
                         or starts-with(., '-XX:G1HeapRegionSize=') or contains(., '-XX:PerfDataSamplingInterval=')
                         or starts-with(., '-Djdk.nio.maxCachedBufferSize=') or contains(., '-XX:SweeperThreshold=')
                         or . = '-XX:+ExitOnOutOfMemoryError' or . = '-XX:+StartAttachListener'
                         or starts-with(., '-Dorg.glassfish.grizzly.http.') or starts-with(., '-Dproduct.name=')
                         or starts-with(., '-Dhazelcast.') or contains(., '.NO_NETWORK=')
                         or starts-with(., '-Dh2.bindAddress=') or starts-with(., '-Djava.rmi.server.hostname=')]"/>
</xsl:stylesheet>
