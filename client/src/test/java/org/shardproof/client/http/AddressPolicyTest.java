package org.shardproof.client.http;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatCode;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.net.Inet6Address;
import java.net.InetAddress;
import java.net.URI;
import java.net.UnknownHostException;
import java.time.Duration;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.HexFormat;
import java.util.List;
import java.util.Map;
import java.util.concurrent.Semaphore;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;
import org.shardproof.core.ErrorCode;
import org.shardproof.core.ShardproofException;

/** The policy as a function. Names come from a table, and the transport only takes notes: nothing here opens a socket. */
class AddressPolicyTest {
    private static final String LOCAL = "http://127.0.0.1:9400/nodes/ledger";
    private static final String REMOTE = "https://ledger.invalid/nodes/ledger";

    private final Map<String, List<InetAddress>> names = new HashMap<>();
    private final List<URI> sent = new ArrayList<>();

    private List<InetAddress> resolve(String name) throws UnknownHostException {
        if (!names.containsKey(name)) {
            throw new UnknownHostException(name);
        }
        return names.get(name);
    }

    private void point(String name, String... hex) throws UnknownHostException {
        List<InetAddress> addresses = new ArrayList<>();
        for (String each : hex) {
            byte[] bytes = HexFormat.of().parseHex(each);
            addresses.add(
                    bytes.length == 4 ? InetAddress.getByAddress(bytes) : Inet6Address.getByAddress("", bytes, 0));
        }
        names.put(name, addresses);
    }

    private Transport transport(AddressPolicy.Resolver resolver) {
        Transport notes = exchange -> {
            sent.add(exchange.uri());
            return new Transport.Reply(200, new byte[0]);
        };
        return new AddressCheckingTransport(notes, List.of(REMOTE, "https://own.invalid"), true, resolver);
    }

    private static void check(String ledger, String url) {
        new AddressPolicy(URI.create(ledger), true).check(URI.create(url));
    }

    private static Transport.Exchange get(String url) {
        return new Request("GET", "/health").to(url, Map.of());
    }

    private static void assertFails(ErrorCode code, String message, Runnable call) {
        assertThatThrownBy(call::run)
                .hasMessageContaining(message)
                .isInstanceOfSatisfying(
                        ShardproofException.class, e -> assertThat(e.code()).isEqualTo(code));
    }

    @ParameterizedTest
    @ValueSource(
            strings = {
                "0.0.0.0",
                "0.1.2.3",
                "169.254.0.1",
                "224.0.0.1",
                "239.1.1.1",
                "255.255.255.255",
                "100.100.100.200",
                "[::]",
                "[fe80::1]",
                "[FEBF::1]",
                "[ff02::1]",
                "[fd00:ec2::1]",
                "[::ffff:169.254.0.1]",
                "[::ffff:a9fe:1]",
                "[::169.254.0.1]",
                "[64:ff9b::a9fe:1]",
                "[2002:a9fe:1::]",
                "[::ffff:0:0]"
            })
    void someAddressesAreNeverANodes(String host) {
        for (String ledger : List.of(LOCAL, REMOTE)) {
            assertFails(ErrorCode.INVALID_PARAMETERS, "link-local", () -> check(ledger, "https://" + host));
        }
    }

    @ParameterizedTest
    @ValueSource(
            strings = {
                "2130706433",
                "0x7f000001",
                "0X7F000001",
                "0177.0.0.1",
                "127.0.0.01",
                "127.1",
                "0x7f.0.0.1",
                "0",
                "127.0.0.1.",
                "[::1%1]",
                "me@node.invalid"
            })
    void anOddFormIsRefusedWhateverItMeans(String host) {
        assertFails(ErrorCode.INVALID_PARAMETERS, "a node cannot be at", () -> check(LOCAL, "https://" + host));
    }

    @ParameterizedTest
    @ValueSource(strings = {"127.0.0.1", "127.9.9.9", "[::1]", "[::ffff:127.0.0.1]", "LocalHost"})
    void loopbackIsOnlyForANetworkOnLoopback(String host) {
        assertThatCode(() -> check(LOCAL, "http://" + host + ":9500")).doesNotThrowAnyException();
        assertFails(ErrorCode.INVALID_PARAMETERS, "the ledger is not", () -> check(REMOTE, "https://" + host));
    }

    @ParameterizedTest
    @CsvSource({
        "10.0.0.1,true",
        "172.16.0.1,true",
        "172.31.9.9,true",
        "192.168.1.1,true",
        "100.64.0.1,true",
        "[fd12::1],true",
        "172.32.0.1,false",
        "100.128.0.1,false",
        "192.0.2.1,false",
        "[2001:db8::1],false",
        "node.invalid,false"
    })
    void elsewhereTakesHttpsAndPrivateRangesCanBeShut(String host, boolean isPrivate) {
        Runnable strict = () -> new AddressPolicy(URI.create(REMOTE), false).check(URI.create("https://" + host));

        assertThatCode(() -> check(REMOTE, "https://" + host)).doesNotThrowAnyException();
        assertFails(ErrorCode.INVALID_PARAMETERS, "https", () -> check(REMOTE, "http://" + host));
        assertFails(ErrorCode.INVALID_PARAMETERS, "https", () -> check(LOCAL, "http://" + host));
        if (isPrivate) {
            assertFails(ErrorCode.INVALID_PARAMETERS, "private.addresses", strict);
        } else {
            assertThatCode(strict::run).doesNotThrowAnyException();
        }
    }

    @ParameterizedTest
    @ValueSource(strings = {"7f000001", "a9fe0001", "00000000000000000000ffff7f000001"})
    void aNameIsJudgedAtEachRequestByAllItsAddresses(String later) throws UnknownHostException {
        Transport transport = transport(this::resolve);
        point("ledger.invalid", "c0000201");
        point("node.invalid", "c0000202");
        transport.send(get("https://node.invalid"));

        point("node.invalid", "c0000202", later);

        assertFails(
                ErrorCode.UNAVAILABLE, "cannot be at node.invalid", () -> transport.send(get("https://node.invalid")));
        assertThat(sent).hasSize(1);
    }

    @Test
    void onlyTheServersThatTheUserNamedNeedNoCheck() throws UnknownHostException {
        Transport transport = transport(this::resolve);
        point("ledger.invalid", "c0000201");
        point("own.invalid", "7f000101");

        transport.send(get("https://own.invalid/nodes/validator-1"));

        assertFails(ErrorCode.UNAVAILABLE, "loopback", () -> transport.send(get("https://own.invalid:4848")));
        assertFails(ErrorCode.UNAVAILABLE, "cannot find", () -> transport.send(get("https://unknown.invalid")));
        assertThat(sent).containsExactly(URI.create("https://own.invalid/nodes/validator-1/health"));
    }

    @Test
    void aLookUpThatHangsCountsAgainstTheTimeout() {
        Semaphore never = new Semaphore(0);
        Transport transport = transport(name -> {
            never.acquireUninterruptibly();
            return List.of();
        });

        assertFails(
                ErrorCode.TIMED_OUT,
                "address of node.invalid",
                () -> transport.send(get("https://node.invalid").within(Duration.ofMillis(50))));
        never.release();
    }
}
