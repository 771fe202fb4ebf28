"""Runs a command on Debian's own kernel under QEMU, which has the gtp driver. The guest has no network card."""

import os
import re
import shlex
import shutil
import subprocess
from pathlib import Path

MODULES = ("virtio_pci", "9pnet_virtio", "9p", "veth", "gtp")
INIT = """#!/busybox sh
/busybox mkdir -p /host
for module in {modules}; do /busybox insmod /$module.ko; done
share="/busybox mount -t 9p -o trans=virtio,version=9p2000.L,msize=512000"
$share,ro,cache=loose root /host
/busybox mount -t proc proc /host/proc
/busybox mount -t devtmpfs dev /host/dev
/busybox mount -t tmpfs scratch /host/run
$share work /host{work}
/busybox chroot /host /bin/sh -c {command}
echo $? > /host{work}/status
/busybox poweroff -f
"""


def kernel_package():
    """The file that `make kernel` has downloaded, or None."""
    folder = Path(os.environ.get("GTPSPEC_KERNEL_DIR", Path(__file__).parents[2] / "build/kernel"))
    return max(folder.glob("linux-image-*.deb"), default=None)


def _unpack(package):
    root = package.with_suffix("")
    if not (root / "unpacked").exists():
        subprocess.run(["dpkg-deb", "-x", package, root], check=True)
        (root / "unpacked").touch()
    return next(root.glob("boot/vmlinuz-*")), {path.stem.replace("-", "_"): path for path in root.rglob("*.ko")}


def _in_load_order(names, files, ordered):
    for name in names:
        if name in files and name not in ordered:  # one that is not there is built in
            needs = re.search(rb"\0depends=([^\0]*)", files[name].read_bytes())[1].decode().replace("-", "_")
            _in_load_order(needs.split(","), files, ordered)
            ordered.append(name)
    return ordered


def run(argv, work):
    """The command's exit status and output. It starts in `work`, the only folder that it can write to."""
    kernel, files = _unpack(kernel_package())
    modules = _in_load_order(MODULES, files, [])
    root = work / "initramfs"
    root.mkdir()
    shutil.copy(shutil.which("busybox"), root / "busybox")
    for name in modules:
        shutil.copy(files[name], root / f"{name}.ko")
    command = f"cd {shlex.quote(str(work))} && TMPDIR=/run HOME=/run {shlex.join(map(str, argv))} > output 2>&1"
    init = INIT.format(modules=" ".join(modules), work=shlex.quote(str(work)), command=shlex.quote(command))
    (root / "init").write_text(init)
    (root / "init").chmod(0o755)
    names = "\n".join(path.name for path in root.iterdir()).encode()
    archive = subprocess.run(
        ["cpio", "--quiet", "-o", "-H", "newc"], input=names, cwd=root, check=True, capture_output=True
    )
    (work / "initramfs.cpio").write_bytes(archive.stdout)
    qemu = ["qemu-system-x86_64", "-accel", "tcg", "-m", "1024", "-nographic", "-no-reboot", "-nic", "none"]
    qemu += [
        "-kernel",
        kernel,
        "-initrd",
        work / "initramfs.cpio",
        "-append",
        "console=ttyS0 quiet panic=-1 mitigations=off",
    ]
    qemu += ["-virtfs", "local,path=/,mount_tag=root,security_model=none,readonly=on,multidevs=remap"]
    qemu += ["-virtfs", f"local,path={work},mount_tag=work,security_model=none"]
    console = subprocess.run(
        qemu, stdin=subprocess.DEVNULL, capture_output=True, text=True, errors="replace", timeout=1500
    )
    assert (work / "status").exists(), console.stdout[-3000:] + console.stderr
    return int((work / "status").read_text()), (work / "output").read_text()
