"""The blocks' solid columns, for the gravity rule."""

from vrpopt.jit import inlined, kernel
from vrpopt.packing.columns import clip, surround
from vrpopt.packing.fast.state import Bay, Block


@kernel
def find_columns(bay: Bay, block: Block) -> None:
    """Give the next block its patches. Any that find no room are left out, which is safe."""
    patches, count = bay.patches, bay.control.blocks
    block.first_patch = end = bay.blocks[count - 1].end_patch if count else 0
    if block.z == 0 and end < len(patches):
        whole = patches[end]
        whole.x, whole.y, whole.x_end, whole.y_end = block.x, block.y, block.x_end, block.y_end
        end += 1
    for number in range(count):
        lower = bay.blocks[number]
        for at in range(lower.first_patch, lower.end_patch if lower.z_end == block.z else 0):
            if end < len(patches):
                end += clip(patches[end], patches[at], block.x, block.y, block.x_end, block.y_end)
    block.end_patch = end


@inlined
def is_balanced(bay: Bay, block: Block) -> bool:
    twice_x, twice_y = block.x + block.x_end, block.y + block.y_end
    return surround(bay.patches, block.first_patch, block.end_patch, twice_x, twice_y)
