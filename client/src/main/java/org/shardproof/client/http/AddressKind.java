package org.shardproof.client.http;

import java.net.InetAddress;
import java.util.HexFormat;
import java.util.List;

/** What an IP address leads to. One that wraps an IPv4 address is of that one's kind. */
enum AddressKind {
    /** Unspecified, link-local, multicast and reserved, and two that clouds use for metadata within private ranges. */
    FORBIDDEN("00......|a9fe....|[ef].......|646464c8", "0{32}|fe[89ab].*|ff.*|fd000ec2.*"),
    LOOPBACK("7f......", "0{31}1"),
    /** With the range of carrier-grade NAT, which overlay networks use. */
    PRIVATE("0a......|ac1.....|c0a8....|64[4-7].....", "f[cd].*|fe[c-f].*"),
    PUBLIC(".*", ".*");

    /** In hex, what comes before the IPv4 address: mapped, translated, compatible, NAT64 and 6to4. */
    private static final List<String> WRAPPERS = List.of(
            "0".repeat(20) + "ffff", "0".repeat(16) + "ffff0000", "0".repeat(24), "0064ff9b" + "0".repeat(16), "2002");

    private final String four;
    private final String six;

    AddressKind(String four, String six) {
        this.four = four;
        this.six = six;
    }

    static AddressKind of(InetAddress address) {
        String whole = HexFormat.of().formatHex(address.getAddress());
        String hex = WRAPPERS.stream()
                .filter(prefix -> whole.length() > 8 && whole.startsWith(prefix) && !whole.matches(LOOPBACK.six))
                .findFirst()
                .map(prefix -> whole.substring(prefix.length(), prefix.length() + 8))
                .orElse(whole);
        for (AddressKind kind : values()) {
            if (hex.matches(hex.length() == 8 ? kind.four : kind.six)) {
                return kind;
            }
        }
        return PUBLIC;
    }
}
