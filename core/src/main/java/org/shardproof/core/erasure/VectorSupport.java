package org.shardproof.core.erasure;

import com.sun.management.HotSpotDiagnosticMXBean;
import java.lang.System.Logger.Level;
import java.lang.management.ManagementFactory;

/** Whether this JVM can run the vector kernel. Without C2 or AVX2 it would be far slower than the plain one. */
final class VectorSupport {
    private static final String MODULE = "jdk.incubator.vector";
    private static final int AVX2_BYTES = 32;
    private static final int AVX512_BYTES = 64;
    private static final boolean AVAILABLE = detect();

    private VectorSupport() {}

    static boolean available() {
        return AVAILABLE;
    }

    /** In bytes, the widest vectors that the JVM will use. It leaves AVX-512 off on processors that are slowed down by it. */
    static int width() {
        return AVAILABLE && widest() >= AVX512_BYTES ? AVX512_BYTES : AVX2_BYTES;
    }

    private static boolean detect() {
        if ("plain".equals(System.getProperty("shardproof.kernel"))) {
            return false;
        }
        try {
            if (!compilesAvx2()) {
                return false;
            }
            if (ModuleLayer.boot().findModule(MODULE).isEmpty()) {
                loadModule();
            }
            return true;
        } catch (ReflectiveOperationException | RuntimeException | LinkageError e) {
            // Another JVM or processor, a runtime image without the module, or no permission to load it.
            System.getLogger(VectorSupport.class.getName()).log(Level.DEBUG, "no vector kernel", e);
            return false;
        }
    }

    private static boolean compilesAvx2() {
        return Integer.parseInt(option("UseAVX")) >= 2
                && widest() >= AVX2_BYTES
                && option("UseCompiler").equals("true")
                && option("TieredStopAtLevel").equals("4")
                && !option("CompilationMode").equals("quick-only")
                && !System.getProperty("java.vm.info", "").contains("emulated-client");
    }

    private static int widest() {
        return Integer.parseInt(option("MaxVectorSize"));
    }

    private static String option(String name) {
        return ManagementFactory.getPlatformMXBean(HotSpotDiagnosticMXBean.class)
                .getVMOption(name)
                .getValue();
    }

    /**
     * {@code --add-modules} makes the JVM print a warning, so the command line is started with {@code --add-exports
     * java.base/jdk.internal.module=ALL-UNNAMED} instead, which allows this call.
     */
    private static void loadModule() throws ReflectiveOperationException {
        Class.forName("jdk.internal.module.Modules")
                .getMethod("loadModule", String.class)
                .invoke(null, MODULE);
    }
}
