package org.shardproof.core.erasure;

import com.sun.management.HotSpotDiagnosticMXBean;
import java.lang.System.Logger.Level;
import java.lang.management.ManagementFactory;

/** Whether this JVM can run the vector kernel. Without C2 or AVX2 it would be far slower than the plain one. */
final class VectorSupport {
    private static final String MODULE = "jdk.incubator.vector";
    private static final boolean AVAILABLE = detect();

    private VectorSupport() {}

    static boolean available() {
        return AVAILABLE;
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
        HotSpotDiagnosticMXBean vm = ManagementFactory.getPlatformMXBean(HotSpotDiagnosticMXBean.class);
        return Integer.parseInt(vm.getVMOption("UseAVX").getValue()) >= 2
                && Integer.parseInt(vm.getVMOption("MaxVectorSize").getValue()) >= HornerCompiler.VECTOR_BYTES
                && vm.getVMOption("UseCompiler").getValue().equals("true")
                && vm.getVMOption("TieredStopAtLevel").getValue().equals("4")
                && !vm.getVMOption("CompilationMode").getValue().equals("quick-only")
                && !System.getProperty("java.vm.info", "").contains("emulated-client");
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
