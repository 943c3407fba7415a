package org.shardproof.node.h2;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.io.IOException;
import java.io.InputStream;
import java.lang.reflect.Method;
import java.nio.file.Path;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.shardproof.core.ledger.Role;
import org.shardproof.node.database.Database;

class H2VersionTest {
    /** Loads the node's classes against an H2 that has another version number, and none of the classes of this one. */
    private static final class OtherH2 extends ClassLoader {
        OtherH2() {
            super(H2VersionTest.class.getClassLoader());
        }

        @Override
        protected Class<?> loadClass(String name, boolean resolve) throws ClassNotFoundException {
            boolean constants = name.equals("org.h2.engine.Constants");
            if (name.startsWith("org.h2.") && !constants) {
                throw new ClassNotFoundException(name);
            } else if (!constants && !name.startsWith("org.shardproof.node.")) {
                return super.loadClass(name, resolve);
            }
            try (InputStream in = getResourceAsStream(name.replace('.', '/') + ".class")) {
                String content = new String(in.readAllBytes(), ISO_8859_1);
                byte[] bytes = (constants ? content.replace("2.2.224", "2.3.232") : content).getBytes(ISO_8859_1);
                return defineClass(name, bytes, 0, bytes.length);
            } catch (IOException e) {
                throw new ClassNotFoundException(name, e);
            }
        }
    }

    @Test
    void anotherVersionIsRefusedBeforeAnyFileIsTouched(@TempDir Path directory) throws ReflectiveOperationException {
        Method open = new OtherH2().loadClass(Database.class.getName()).getMethod("open", Path.class, Role.class);

        assertThatThrownBy(() -> open.invoke(null, directory, Role.BLOBBER))
                .cause()
                .hasMessageContaining("this server has H2 2.3.232")
                .hasMessageContaining("only with H2 2.2.224");
        assertThat(directory).isEmptyDirectory();
    }
}
