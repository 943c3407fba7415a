package org.shardproof.cli.payara;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.HashMap;
import java.util.Map;
import org.junit.jupiter.api.Test;

class ServerProcessTest {
    @Test
    void keepsTheUsersOwnTunablesAndLetsThemWin() {
        Map<String, String> plain = new HashMap<>();
        Map<String, String> tuned = new HashMap<>(Map.of("GLIBC_TUNABLES", "glibc.malloc.hugetlb=0"));

        ServerProcess.askForHugePages(plain);
        ServerProcess.askForHugePages(tuned);

        assertThat(plain).containsEntry("GLIBC_TUNABLES", "glibc.malloc.hugetlb=1");
        assertThat(tuned).containsEntry("GLIBC_TUNABLES", "glibc.malloc.hugetlb=1:glibc.malloc.hugetlb=0");
    }
}
