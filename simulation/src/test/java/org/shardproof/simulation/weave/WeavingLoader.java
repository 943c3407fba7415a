package org.shardproof.simulation.weave;

import java.io.IOException;
import java.io.InputStream;
import java.util.regex.Pattern;

/**
 * Loads the product and its libraries a second time, rewritten by the {@link Weaver}, and with them the parts of the
 * simulation that touch them. Only this package and the one above it are shared with the tests.
 */
public final class WeavingLoader extends ClassLoader {
    private static final Pattern OWN =
            Pattern.compile("(org\\.(shardproof|h2|flywaydb|eclipse\\.persistence)|com\\.fasterxml)\\..*");
    private static final Pattern SHARED = Pattern.compile("org\\.shardproof\\.simulation\\.(weave\\.)?[^.]*");

    private final Weaver weaver;

    /** Without {@code realSignatures}, cheap stand-ins sign and verify. */
    public WeavingLoader(boolean realSignatures) {
        super("simulation", WeavingLoader.class.getClassLoader());
        this.weaver = new Weaver(realSignatures);
    }

    @Override
    protected Class<?> loadClass(String name, boolean resolve) throws ClassNotFoundException {
        if (!OWN.matcher(name).matches() || SHARED.matcher(name).matches()) {
            return super.loadClass(name, resolve);
        }
        synchronized (getClassLoadingLock(name)) {
            Class<?> loaded = findLoadedClass(name);
            return loaded == null ? findClass(name) : loaded;
        }
    }

    @Override
    protected Class<?> findClass(String name) throws ClassNotFoundException {
        try (InputStream file = getParent().getResourceAsStream(name.replace('.', '/') + ".class")) {
            if (file == null) {
                throw new ClassNotFoundException(name);
            }
            byte[] woven = weaver.weave(name, file.readAllBytes());
            return defineClass(name, woven, 0, woven.length);
        } catch (IOException e) {
            throw new ClassNotFoundException(name, e);
        }
    }
}
