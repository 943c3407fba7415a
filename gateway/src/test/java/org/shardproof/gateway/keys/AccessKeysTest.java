package org.shardproof.gateway.keys;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.attribute.PosixFilePermissions;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.shardproof.core.tree.RemotePath;
import org.shardproof.testing.ManualClock;

class AccessKeysTest {
    @TempDir
    Path home;

    private AccessKeys open() {
        return new AccessKeys(home.resolve("gateway/keys.json"), new ManualClock());
    }

    @Test
    void aRunningGatewayFollowsThePrivateFile() throws IOException {
        AccessKeys running = open();
        AccessKey owner = running.owner();
        AccessKey key = open().create(RemotePath.parse("backups/a"), Access.APPEND_ONLY);
        assertThat(running.find(key.accessKey())).contains(key);
        open().revoke(key.accessKey());
        assertThat(running.list()).containsExactly(owner);
        assertThat(open().owner()).isEqualTo(owner);
        assertThatThrownBy(() -> running.revoke(key.accessKey())).hasMessageContaining("no such access key");
        assertThat(Files.getPosixFilePermissions(home.resolve("gateway/keys.json")))
                .isEqualTo(PosixFilePermissions.fromString("rw-------"));
    }

    @Test
    void aPathEndsAtAWholeName() {
        AccessKey key = open().create(RemotePath.parse("backups/a"), Access.APPEND_ONLY);
        assertThat(key.mayAdd(RemotePath.parse("backups/a/x"))).isTrue();
        assertThat(key.mayChange(RemotePath.parse("backups/a/x"))).isFalse();
        assertThat(key.mayRead(RemotePath.parse("backups/ab"))).isFalse();
        assertThat(key.mayRead(RemotePath.parse("backups"))).isFalse();
        assertThat(key.maySee(RemotePath.parse("backups"))).isTrue();
    }
}
