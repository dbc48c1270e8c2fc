fn main() -> std::process::ExitCode {
    geolang::main()
}

/// Meshes come and go by the megabyte, and faulting them in page by page takes a fifth of a large
/// build. So the system is asked to give large blocks huge pages.
#[cfg(all(target_os = "linux", target_env = "gnu"))]
mod huge_pages {
    use std::alloc::{GlobalAlloc, Layout, System};

    const HUGE_PAGE: usize = 2 << 20;

    struct Allocator;

    #[global_allocator]
    static ALLOCATOR: Allocator = Allocator;

    #[inline]
    fn advised(block: *mut u8, size: usize) -> *mut u8 {
        if size >= HUGE_PAGE && !block.is_null() {
            // SAFETY: the advice changes no byte, and covers only the pages that the block is in.
            // Where it is refused, the block is as good without it.
            unsafe {
                let lead = block.addr() % libc::sysconf(libc::_SC_PAGESIZE) as usize;
                libc::madvise(
                    block.wrapping_sub(lead).cast(),
                    lead + size,
                    libc::MADV_HUGEPAGE,
                );
            }
        }
        block
    }

    // SAFETY: each call is passed on to the system's allocator as it is.
    unsafe impl GlobalAlloc for Allocator {
        unsafe fn alloc(&self, layout: Layout) -> *mut u8 {
            advised(unsafe { System.alloc(layout) }, layout.size())
        }

        unsafe fn alloc_zeroed(&self, layout: Layout) -> *mut u8 {
            advised(unsafe { System.alloc_zeroed(layout) }, layout.size())
        }

        unsafe fn realloc(&self, block: *mut u8, layout: Layout, size: usize) -> *mut u8 {
            advised(unsafe { System.realloc(block, layout, size) }, size)
        }

        unsafe fn dealloc(&self, block: *mut u8, layout: Layout) {
            unsafe { System.dealloc(block, layout) }
        }
    }
}
