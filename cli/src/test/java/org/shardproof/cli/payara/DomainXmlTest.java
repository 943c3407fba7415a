package org.shardproof.cli.payara;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** Applies the real set-up to the domain.xml of the Payara that we ship. */
class DomainXmlTest {
    private static final Path SETUP = Path.of("../src/main/liberty-or-payara/local-domain.xsl");
    private static final Path CONFIG = Path.of("/a home/R&D's <disk>/host.properties");
    private static final String SERVER = "//config[@name='server-config']";
    private static final String LISTENERS = "(//network-listener | //iiop-listener | //jmx-connector)";

    private static final DomainXml.Listener LOCAL = new DomainXml.Listener("127.0.0.1", 9600, false);

    private static Path configured;

    private DomainXml domain;

    @BeforeAll
    static void configureStockDomain(@TempDir Path directory) throws IOException {
        Path config = directory.resolve("config");
        PayaraInstall.unpack(
                Distribution.locate().payaraArchive(), "payara6/glassfish/domains/domain1/config/", config);
        configured = config.resolve("domain.xml");
        new DomainXml(configured).configure(SETUP, LOCAL, true, "1g", CONFIG, "ours");
    }

    @BeforeEach
    void copyIt(@TempDir Path directory) throws IOException {
        domain = new DomainXml(Files.copy(configured, directory.resolve("domain.xml")));
    }

    @Test
    void onlyHttpAndAdminListenAndOnlyOnLoopback() throws IOException {
        assertThat(domain.select(LISTENERS + "[not(@address = '127.0.0.1')]")).isEmpty();
        assertThat(domain.select(LISTENERS + "[not(@enabled = 'false')]/@port"))
                .containsOnly("9600", "9601", "${HTTP_LISTENER_PORT}", "${ASADMIN_LISTENER_PORT}");
        assertThat(domain.select(SERVER + "//@port | //@das-port | //@start-port"))
                .isNotEmpty()
                .allMatch(port -> port.matches("960\\d"));
        assertThat(domain.select(SERVER + "/jms-service/@type")).containsExactly("DISABLED");
    }

    @Test
    void phoneHomeAndDiscoveryAreOff() throws IOException {
        assertThat(domain.select("/domain/phone-home-runtime-configuration/@enabled"))
                .containsExactly("false");
        assertThat(domain.select(SERVER + "/phone-home-runtime-configuration/@enabled"))
                .containsExactly("false");
        assertThat(domain.select(SERVER + "/hazelcast-config-specific-configuration/@enabled"))
                .containsExactly("false");
        assertThat(domain.jvmOptions(17))
                .contains(
                        "-Dhazelcast.phone.home.enabled=false", "-Dcom.sun.enterprise.tools.admingui.NO_NETWORK=true");
    }

    @Test
    void noStockSecretOpensTheAdminPort() throws IOException {
        assertThat(domain.select("//secure-admin/@special-admin-indicator")).containsExactly("ours");
        assertThat(domain.select("//secure-admin/*")).isEmpty();
    }

    @Test
    void noListenerNamesAVersionOrSpeaksAnotherProtocol() throws IOException {
        for (String feature : List.of("server-header", "xpowered-by", "http2-enabled", "websockets-support-enabled")) {
            assertThat(domain.select("//protocol/http/@" + feature))
                    .hasSameSizeAs(domain.select("//protocol/http"))
                    .containsOnly("false");
        }
    }

    @Test
    void jobsSurviveAKill() throws IOException {
        assertThat(domain.select("//jdbc-connection-pool/property[@name='URL']/@value"))
                .hasSize(2)
                .allMatch(url -> url.endsWith(";WRITE_DELAY=0") && !url.contains("AUTO_SERVER"));
        assertThat(domain.select(SERVER + "/transaction-service/@automatic-recovery"))
                .containsExactly("true");
    }

    @Test
    void applyingItAgainLeavesNoTraceOfEarlierSettings() throws IOException {
        List<String> first = everyValue();

        domain.configure(
                SETUP, new DomainXml.Listener("0.0.0.0", 9700, true), false, "2g", Path.of("/elsewhere"), "other");
        assertThat(domain.jvmOptions(17)).contains("-Xmx2g").doesNotContain("-Xmx1g", "-Xmx512m");
        assertThat(domain.select(LISTENERS + "[not(@address = '127.0.0.1')]/@port"))
                .containsOnly("9700", "${HTTP_LISTENER_PORT}");
        assertThat(domain.select(SERVER + "//network-listener[@enabled = 'true']/@port"))
                .containsExactly("9700");
        assertThat(domain.select("//virtual-server[@id = '__asadmin']/@network-listeners"))
                .containsOnly("none");
        assertThat(domain.select(SERVER + "//protocol[@security-enabled='true']/ssl/@cert-nickname"))
                .contains("shardproof");
        domain.configure(SETUP, LOCAL, true, "1g", CONFIG, "ours");

        assertThat(everyValue()).isEqualTo(first);
    }

    @Test
    void jvmOptionsFollowTheJdk() throws IOException {
        String since24 = "--sun-misc-unsafe-memory-access=allow";

        assertThat(domain.jvmOptions(17))
                .contains("-Dshardproof.config=" + CONFIG, "--add-opens=java.base/java.io=ALL-UNNAMED")
                .doesNotContain(since24);
        assertThat(domain.jvmOptions(25))
                .contains(since24, "--add-modules=jdk.incubator.vector")
                .allMatch(option -> option.startsWith("-") && !option.contains("Hotswap"));
    }

    @Test
    void payarasServicesStartOneAtATime() throws IOException {
        assertThat(domain.jvmOptions(17)).containsOnlyOnce("-Dorg.glassfish.startupThreadPolicy=USE_NO_THREADS");
    }

    @Test
    void aDamagedFileIsNamed() throws IOException {
        Files.writeString(domain.file(), "<domain>");

        assertThatThrownBy(() -> domain.configure(SETUP, LOCAL, true, "1g", CONFIG, "ours"))
                .hasMessageStartingWith(domain.file() + " is damaged");
    }

    private List<String> everyValue() throws IOException {
        return domain.select("//@* | //*[not(*)]");
    }
}
